package order

import (
	"io"
	"slices"
	"strconv"
	"time"

	"github.com/tkpers/tkpers/iccsn"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/internal/report/option"
	"github.com/tkpers/tkpers/internal/sheet"
	"github.com/tkpers/tkpers/internal/sheet/table"
	"github.com/tkpers/tkpers/kdf"
	"github.com/tkpers/tkpers/kvnr"
	"github.com/tkpers/tkpers/layout"
	"github.com/tkpers/tkpers/layout/vsd"
)

// Flags is the former name of [Options].
type Flags = Options

// Options are settings as a user typed them. They win over those of a workbook.
// An empty one is not given.
type Options struct {
	IssuerID, IK, IssuerName string
	KVNRPrefix, FirstSerial  string
	Variant, Generation      string
	Time, NoGVDCopy          string
	CAN, Register            string
	// These give the [Outfit].
	Logo, Background, Font, BoldFont string
	Release, PKI, OCSPURL, QES       string
	Sender, Recipient                string

	// Encoding, Transliterate and AllowFiles say how to read the order, so it cannot set them itself.
	Encoding      sheet.Encoding
	Transliterate bool
	AllowFiles    []string
	// Within is a folder that takes the place of AllowFiles, or empty. No path may leave it:
	// neither that of the order, nor of a cell, a register or one of these options.
	Within string
	// Profiles is the path of a workbook with further profiles, or empty.
	Profiles string
	// Stdin is what the path "-" reads.
	Stdin io.Reader
}

// A Setting applies to a whole order.
type Setting struct {
	// Name is that of the row on the sheet Einstellungen.
	Name string
	// OtherNames are understood there too. The first is German.
	OtherNames []string
	// Option stands for the setting in messages.
	Option report.Phrase
	// Hint says what to enter.
	Hint string
	// Required is true if a row that states neither its numbers nor its insurer needs the setting.
	Required bool
	// Switch is true if the setting is either true or false.
	Switch bool
	// Lines is true if the value may have several lines.
	Lines bool
	// Removable is true if the value may be [None].
	Removable bool
	// Text returns the setting's place in [Options].
	Text func(*Options) *string

	kind settingKind
	// read is nil for plain text.
	read func(sheet.Cell) (string, error)
	set  func(*terms, string) error
	get  func(*terms) string
}

// A settingKind tells the settings that are paths from the others.
type settingKind uint8

const (
	noPath settingKind = iota
	fileName
	folderName
	registerName
)

// IsPath reports whether the value is a path, which a workbook gives from its own folder.
func (s *Setting) IsPath() bool { return s.kind != noPath }

// IsConfined reports whether the value is a path that a cell may only give within the allowed [Folders].
func (s *Setting) IsConfined() bool { return s.kind == fileName || s.kind == folderName }

// IsFile reports whether the value names a file that a build reads.
func (s *Setting) IsFile() bool { return s.kind == fileName }

// Removed reports whether a value takes the setting away.
func (s *Setting) Removed(value string) bool { return s.Removable && IsNone(value) }

// Settings lists the settings.
func Settings() []*Setting { return settings }

var settings = append([]*Setting{
	issuerIDSetting, ikSetting, issuerNameSetting, prefixSetting, firstSerialSetting,
	variantSetting, generationSetting, timeSetting, noGVDCopySetting, canSetting, registerSetting,
}, outfitSettings...)

var issuerIDSetting = &Setting{
	Name:       "issuer-id",
	OtherNames: []string{"Herausgeber-ID"},
	Option:     option.IssuerID,
	Required:   true,
	Hint:       "the issuer's five digits, for rows without an ICCSN",
	Text:       func(o *Options) *string { return &o.IssuerID },
	read:       func(c sheet.Cell) (string, error) { return table.Padded(c, issuerDigits) },
	get:        func(t *terms) string { return string(t.IssuerID) },
	set: func(t *terms, value string) (err error) {
		t.IssuerID, err = iccsn.ParseIssuer(value)
		return err
	},
}

var ikSetting = &Setting{
	Name:       "ik",
	OtherNames: []string{"Institutionskennzeichen"},
	Option:     option.IK,
	Required:   true,
	Hint:       "the insurer's nine digits, for rows without an IK",
	Text:       func(o *Options) *string { return &o.IK },
	read:       table.Digits,
	get:        func(t *terms) string { return string(t.IK) },
	set: func(t *terms, value string) (err error) {
		t.IK, err = kvnr.ParseIK(value)
		return err
	},
}

var issuerNameSetting = &Setting{
	Name:       "issuer-name",
	OtherNames: []string{"Kassenname"},
	Option:     option.IssuerName,
	Required:   true,
	Hint:       "the insurer's name, for rows without one",
	Text:       func(o *Options) *string { return &o.IssuerName },
	get:        func(t *terms) string { return t.IssuerName },
	set: func(t *terms, value string) error {
		data := vsd.Data{KostentraegerName: value}
		for _, v := range data.Faults() {
			if v.Element == vsd.KostentraegerName {
				return withRemedy(v.Reason, value)
			}
		}
		t.IssuerName = value
		return nil
	},
}

var prefixSetting = &Setting{
	Name:       "kvnr-prefix",
	OtherNames: []string{"KVNR-Präfix"},
	Option:     option.KVNRPrefix,
	Required:   true,
	Hint:       "the start of each allocated KVNR: a letter and up to seven digits",
	Text:       func(o *Options) *string { return &o.KVNRPrefix },
	read:       table.KVNR,
	get:        func(t *terms) string { return t.KVNRPrefix },
	set: func(t *terms, value string) error {
		if _, err := kvnr.NewSequence(value); err != nil {
			return err
		}
		t.KVNRPrefix = value
		return nil
	},
}

var firstSerialSetting = &Setting{
	Name:       "first-serial",
	OtherNames: []string{"erste Seriennummer"},
	Option:     option.FirstSerial,
	Hint:       "the serial number of the first allocated ICCSN (default 1)",
	Text:       func(o *Options) *string { return &o.FirstSerial },
	read:       table.Digits,
	get:        func(t *terms) string { return strconv.FormatUint(t.FirstSerial, 10) },
	set: func(t *terms, value string) error {
		serial, err := strconv.ParseUint(value, 10, 64)
		if err != nil || serial > iccsn.MaxSerial {
			return report.Errorf("a serial number is a whole number from 0 to %d", uint64(iccsn.MaxSerial))
		}
		t.FirstSerial = serial
		return nil
	},
}

var variantSetting = &Setting{
	Name:       "variant",
	OtherNames: []string{"Variante"},
	Option:     option.Variant,
	Hint:       "the key derivation: gematik (default), atos, gd or gd-mk128",
	Text:       func(o *Options) *string { return &o.Variant },
	get:        func(t *terms) string { return t.Variant.String() },
	set: func(t *terms, value string) (err error) {
		t.Variant, err = kdf.ParseVariant(value)
		return err
	},
}

var generationSetting = &Setting{
	Name:   "generation",
	Option: option.Generation,
	Hint:   "the cards' generation: g2 or g2.1 (default)",
	Text:   func(o *Options) *string { return &o.Generation },
	get:    func(t *terms) string { return t.Generation.String() },
	set: func(t *terms, value string) (err error) {
		t.Generation, err = layout.ParseCurrentGeneration(value)
		return err
	},
}

var timeSetting = &Setting{
	Name:       "time",
	OtherNames: []string{"Zeitpunkt"},
	Option:     option.Time,
	Hint:       "the time that the cards are stamped with: a date, or RFC 3339 (default now)",
	Text:       func(o *Options) *string { return &o.Time },
	read:       table.Literal,
	get:        func(t *terms) string { return t.Time.Format(time.RFC3339) },
	set: func(t *terms, value string) error {
		stamp, err := parseTime(value)
		if err == nil {
			t.Time = stamp
		}
		return err
	},
}

var noGVDCopySetting = &Setting{
	Name:       "no-gvd-copy",
	OtherNames: []string{"keine GVD-Kopie"},
	Option:     option.NoGVDCopy,
	Hint:       "leave the copy of the protected data out of EF.VD",
	Switch:     true,
	Text:       func(o *Options) *string { return &o.NoGVDCopy },
	get:        func(t *terms) string { return strconv.FormatBool(t.NoGVDCopy) },
	set: func(t *terms, value string) (err error) {
		t.NoGVDCopy, err = parseSwitch(value)
		return err
	},
}

func parseSwitch(value string) (bool, error) {
	switch word := table.Fold(value); {
	case value == "1" || word == "t" || slices.Contains(yes, word):
		return true, nil
	case value == "0" || word == "f" || slices.Contains(no, word):
		return false, nil
	}
	return false, report.Errorf("use true or false")
}
