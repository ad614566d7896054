package read

import (
	"errors"
	"maps"
	"slices"

	"github.com/tkpers/tkpers/internal/codec/xmldoc"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/internal/report/option"
	"github.com/tkpers/tkpers/layout"
	"github.com/tkpers/tkpers/layout/vsd"
	"github.com/tkpers/tkpers/writer"
)

func (c *Card) addVSD(card layout.Card, force bool) {
	card.Files = maps.Clone(card.Files)
	if gvd := card.Files[layout.GVD]; gvd.Unreadable != "" {
		if _, err := card.Data(layout.GVD); !writer.Protected(gvd) {
			c.addFinding(err)
		}
		delete(card.Files, layout.GVD) // so that its absence is all that the parser reports
	}
	unpacked, _ := vsd.Documents(card) // Read has the same faults
	if err := checkSchemas(unpacked); err != nil {
		c.addFinding(err)
		if !force {
			c.withhold()
			return
		}
	}
	content, err := vsd.Read(card)
	c.VSD = content.Data
	var damaged []layout.Name
	for _, err := range split(err) {
		var fault *vsd.DocumentError
		if !errors.As(err, &fault) {
			c.addFinding(err)
			continue
		}
		damaged = append(damaged, fault.Document)
		if fault.Document != layout.GVD || !errors.Is(fault, layout.ErrAbsent) {
			c.addFinding(fault.Err)
		} else if !slices.Contains(damaged, layout.VD) {
			c.addNote(report.Msg("%s holds no copy of the GVD, and %s was not read", layout.VD, layout.GVD).Advise("a chip gives it with %s", option.PIN))
		}
	}
	for _, name := range layout.VSDFiles() {
		if unpacked[name] == nil || slices.Contains(damaged, name) {
			c.Unread = append(c.Unread, name)
		}
	}
	for _, r := range content.Retired {
		c.addNote(report.Msg("schema 5.1 also has %s: %s", r.Name, r.Value))
	}
}

func (c *Card) withhold() {
	c.Unread = layout.VSDFiles()
	c.addNote(report.Msg("the VSD are not shown, as a reader must not use them (gemLF_Impl_eGK 3.3)").Advise("%s shows them all the same", option.Force))
}

// checkSchemas judges the version that each document states (gemLF_Impl_eGK 3.4).
func checkSchemas(unpacked map[layout.Name][]byte) error {
	var faults []error
	for _, name := range layout.VSDFiles() {
		root, _ := xmldoc.Parse(unpacked[name]) // its faults are found with the values
		var version layout.VersionNumber
		if root != nil && version.UnmarshalText([]byte(root.Attr("CDM_VERSION"))) == nil {
			faults = append(faults, checkSchema(version, name))
		}
	}
	return errors.Join(faults...)
}
