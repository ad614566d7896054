package order

import (
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/tkpers/tkpers/internal/pki"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/internal/report/option"
	"github.com/tkpers/tkpers/internal/sheet/table"
	"github.com/tkpers/tkpers/layout/face"
)

// None is the value that takes a part of the [Outfit] away.
const None = "none"

// IsNone reports whether a setting's value is [None], in English or German.
func IsNone(value string) bool {
	return slices.Contains([]string{None, "kein", "keine", "keins", "keiner", "ohne"}, strings.ToLower(strings.TrimSpace(value)))
}

// An Outfit is what a batch gets apart from its cards' data: print, certificates and
// addresses. A field is nil if nothing is said of it, and empty for [None].
type Outfit struct {
	// Logo, Background, Font, BoldFont and PKI are paths. Those of cells lie in allowed folders.
	Logo, Background, Font, BoldFont, PKI *string
	Release, OCSPURL                      *string
	// Sender and Recipient have line breaks.
	Sender, Recipient *string
	QES               bool
}

// Outfit returns that of the options and the workbook, without the parts that have faults.
func (o *Order) Outfit() Outfit { return o.rows.outfit }

// FaultAt places a cause at the cell of the setting that an option stands for.
// It reports false if no cell gave that setting.
func (o *Order) FaultAt(name report.Phrase, cause error) (report.Fault, bool) {
	for s, g := range o.rows.given {
		if s.Option == name && g.row > 0 {
			return g.fault(s, BadSetting, cause), true
		}
	}
	return report.Fault{}, false
}

var outfitSettings = []*Setting{
	ofOutfit(Setting{
		Name: "logo", Option: option.Logo, kind: fileName,
		Hint: "the issuer's logo, a JPEG or PNG file",
		Text: func(o *Options) *string { return &o.Logo },
	}, func(o *Outfit) **string { return &o.Logo }, nil),
	ofOutfit(Setting{
		Name: "background", OtherNames: []string{"Vorlage", "Hintergrund", "template"}, Option: option.Background, kind: fileName,
		Hint: "gematik's template, a JPEG or PNG file",
		Text: func(o *Options) *string { return &o.Background },
	}, func(o *Outfit) **string { return &o.Background }, nil),
	ofOutfit(Setting{
		Name: "font", OtherNames: []string{"Schrift", "Schriftart"}, Option: option.Font, kind: fileName,
		Hint: "a TrueType file such as Verdana, in place of DejaVu Sans",
		Text: func(o *Options) *string { return &o.Font },
	}, func(o *Outfit) **string { return &o.Font }, nil),
	ofOutfit(Setting{
		Name: "bold-font", OtherNames: []string{"Fettschrift", "Schrift fett", "fette Schrift"}, Option: option.BoldFont, kind: fileName,
		Hint: "a TrueType file for the bold type",
		Text: func(o *Options) *string { return &o.BoldFont },
	}, func(o *Outfit) **string { return &o.BoldFont }, nil),
	ofOutfit(Setting{
		Name: "release", Option: option.Release,
		Hint: "the release that is printed on the cards, as Rx.y.z-n",
		Text: func(o *Options) *string { return &o.Release },
	}, func(o *Outfit) **string { return &o.Release }, func(release string) error { return (&face.Options{Release: release}).Check() }),
	ofOutfit(Setting{
		Name: "pki", OtherNames: []string{"PKI-Ordner"}, Option: option.PKI, kind: folderName,
		Hint: "issue certificates from the test PKI in this folder, which build creates at first use",
		Text: func(o *Options) *string { return &o.PKI },
	}, func(o *Outfit) **string { return &o.PKI }, nil),
	ofOutfit(Setting{
		Name: "ocsp-url", OtherNames: []string{"OCSP-Adresse"}, Option: option.OCSPURL,
		Hint: "with a PKI: the URL of the responder that the certificates name (default " + pki.DefaultOCSPURL + ")",
		Text: func(o *Options) *string { return &o.OCSPURL },
	}, func(o *Outfit) **string { return &o.OCSPURL }, pki.CheckOCSPURL),
	qesSetting,
	ofOutfit(Setting{
		Name: "sender", OtherNames: []string{"Absender"}, Option: option.Sender, Lines: true,
		Hint: "the sender's address on the papers, line by line",
		Text: func(o *Options) *string { return &o.Sender },
	}, func(o *Outfit) **string { return &o.Sender }, checkAddress),
	ofOutfit(Setting{
		Name: "recipient", OtherNames: []string{"Empfänger"}, Option: option.Recipient, Lines: true,
		Hint: "the recipient's address on the papers, line by line",
		Text: func(o *Options) *string { return &o.Recipient },
	}, func(o *Outfit) **string { return &o.Recipient }, checkAddress),
}

var qesSetting = &Setting{
	Name: "qes", OtherNames: []string{"Pseudo-QES"}, Option: option.QES, Switch: true,
	Hint: "with a PKI: also issue pseudo-QES certificates",
	Text: func(o *Options) *string { return &o.QES },
	get: func(t *terms) string {
		if !t.outfit.QES {
			return ""
		}
		return strconv.FormatBool(true)
	},
	set: func(t *terms, value string) (err error) {
		t.outfit.QES, err = parseSwitch(value)
		return err
	},
}

// ofOutfit completes a setting whose value is a field of the outfit. The check may be nil.
func ofOutfit(s Setting, field func(*Outfit) **string, check func(string) error) *Setting {
	s.Removable = true
	s.set = func(t *terms, value string) (err error) {
		switch {
		case IsNone(value):
			value = ""
		case check != nil:
			err = check(value)
		case !s.IsPath() || t.folders.allowed == nil:
		case t.given[&s].row == 0:
			value, err = t.folders.option(value)
		case s.kind == folderName:
			value, err = t.folders.folder(value)
		default:
			value, err = t.folders.file(value)
		}
		if err == nil {
			*field(&t.outfit) = &value
		}
		return err
	}
	s.get = func(t *terms) string {
		// A delivery list travels, so the paths are left to the batch's manifest.
		if value := *field(&t.outfit); value != nil && !s.IsPath() {
			return *value
		}
		return ""
	}
	return &s
}

// tidyLines drops empty lines, and the spaces around the others.
func tidyLines(text string) string {
	var lines []string
	for _, line := range strings.FieldsFunc(text, func(r rune) bool { return r == '\n' || r == '\r' }) {
		if line = table.Clean(strings.ReplaceAll(line, "\t", " ")); line != "" {
			lines = append(lines, line)
		}
	}
	return strings.Join(lines, "\n")
}

func checkAddress(address string) error {
	if strings.ContainsFunc(address, func(r rune) bool { return r != '\n' && unicode.IsControl(r) }) {
		return report.Msg("the address has a control character").Advise("type it again")
	}
	return nil
}
