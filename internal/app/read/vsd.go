package read

import (
	"errors"
	"maps"
	"slices"

	"github.com/tkpers/tkpers/internal/codec/xmldoc"
	"github.com/tkpers/tkpers/layout"
	"github.com/tkpers/tkpers/layout/vsd"
	"github.com/tkpers/tkpers/writer"
)

// documents are the files with the VSD.
var documents = layout.VSDFiles()

func (v *Card) addVSD(card layout.Card, force bool) {
	card.Files = maps.Clone(card.Files)
	if gvd := card.Files[layout.GVD]; gvd.Unreadable != "" {
		if _, err := card.Data(layout.GVD); !writer.Protected(gvd) {
			v.find(err)
		}
		delete(card.Files, layout.GVD) // so that its absence is all that the parser reports
	}
	unpacked, _ := vsd.Documents(card) // Read has the same faults
	if err := checkSchemas(unpacked); err != nil {
		if v.find(err); !force {
			v.withhold()
			return
		}
	}
	content, err := vsd.Read(card)
	v.VSD = content.Data
	var damaged []layout.Name
	for _, fault := range faultsOf(err) {
		if damaged = append(damaged, fault.Document); fault.Document != layout.GVD || !errors.Is(fault, layout.ErrAbsent) {
			v.find(fault)
		} else if !slices.Contains(damaged, layout.VD) {
			v.notef("%s holds no copy of the GVD, and %s was not read: a chip gives it with --pin", layout.VD, layout.GVD)
		}
	}
	for _, name := range documents {
		if unpacked[name] == nil || slices.Contains(damaged, name) {
			v.Unread = append(v.Unread, name)
		}
	}
	for _, r := range content.Retired {
		v.notef("schema 5.1 also has %s: %s", r.Name, r.Value)
	}
}

func (v *Card) withhold() {
	v.Unread = documents
	v.notef("the VSD are not shown, as a reader must not use them (gemLF_Impl_eGK 3.3): --force shows them all the same")
}

// checkSchemas judges the version that each document states (gemLF_Impl_eGK 3.4).
func checkSchemas(unpacked map[layout.Name][]byte) error {
	var faults []error
	for _, name := range documents {
		root, _ := xmldoc.Parse(unpacked[name]) // its faults are found with the values
		var version layout.VersionNumber
		if root != nil && version.UnmarshalText([]byte(root.Attr("CDM_VERSION"))) == nil {
			faults = append(faults, checkSchema(version, name))
		}
	}
	return errors.Join(faults...)
}

// faultsOf returns the faults that [vsd.Read] has joined.
func faultsOf(err error) (faults []*vsd.DocumentError) {
	if joined, ok := err.(interface{ Unwrap() []error }); ok {
		for _, err := range joined.Unwrap() {
			if fault := new(vsd.DocumentError); errors.As(err, &fault) {
				faults = append(faults, fault)
			}
		}
	}
	return faults
}
