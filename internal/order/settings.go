package order

import (
	"errors"
	"io"
	"slices"
	"strconv"
	"time"

	"github.com/tkpers/tkpers/iccsn"
	"github.com/tkpers/tkpers/internal/batch"
	"github.com/tkpers/tkpers/internal/report"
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

	// Encoding, Transliterate and AllowFiles say how to read the order, so it cannot set them itself.
	Encoding      sheet.Encoding
	Transliterate bool
	AllowFiles    []string
	// Stdin is what the path "-" reads.
	Stdin io.Reader
}

// A Setting applies to a whole order.
type Setting struct {
	// Name is that of the row on the sheet Einstellungen.
	Name string
	// Hint says what to enter.
	Hint string
	// Required is true if a row that states neither its numbers nor its insurer needs the setting.
	Required bool
	// Switch is true if the setting is either true or false.
	Switch bool
	// Flag returns the setting's place in [Flags].
	Flag func(*Flags) *string

	// read is nil for plain text.
	read func(sheet.Cell) (string, error)
	set  func(*batch.Settings, string) error
	get  func(*batch.Settings) string
}

// Settings lists the settings.
func Settings() []*Setting { return settings }

var settings = []*Setting{
	issuerIDSetting, ikSetting, issuerNameSetting, prefixSetting, firstSerialSetting,
	variantSetting, generationSetting, timeSetting, noGVDCopySetting, canSetting, registerSetting,
}

func defaultSettings() batch.Settings {
	return batch.Settings{FirstSerial: 1, Generation: layout.G21, Time: time.Now().UTC().Truncate(time.Second)}
}

var issuerIDSetting = &Setting{
	Name:     "issuer-id",
	Required: true,
	Hint:     "the issuer's five digits, for rows without an ICCSN",
	Flag:     func(f *Flags) *string { return &f.IssuerID },
	read:     func(c sheet.Cell) (string, error) { return table.Padded(c, issuerDigits) },
	get:      func(s *batch.Settings) string { return string(s.IssuerID) },
	set: func(s *batch.Settings, value string) (err error) {
		s.IssuerID, err = iccsn.ParseIssuer(value)
		return err
	},
}

var ikSetting = &Setting{
	Name:     "ik",
	Required: true,
	Hint:     "the insurer's nine digits, for rows without an IK",
	Flag:     func(f *Flags) *string { return &f.IK },
	read:     table.Digits,
	get:      func(s *batch.Settings) string { return string(s.IK) },
	set: func(s *batch.Settings, value string) (err error) {
		s.IK, err = kvnr.ParseIK(value)
		return err
	},
}

var issuerNameSetting = &Setting{
	Name:     "issuer-name",
	Required: true,
	Hint:     "the insurer's name, for rows without one",
	Flag:     func(f *Flags) *string { return &f.IssuerName },
	get:      func(s *batch.Settings) string { return s.IssuerName },
	set: func(s *batch.Settings, value string) error {
		data := vsd.Data{KostentraegerName: value}
		for _, v := range data.Check() {
			if v.Element == vsd.KostentraegerName {
				return errors.New(withRemedy(v.Reason, value))
			}
		}
		s.IssuerName = value
		return nil
	},
}

var prefixSetting = &Setting{
	Name:     "kvnr-prefix",
	Required: true,
	Hint:     "the start of each allocated KVNR: a letter and up to seven digits",
	Flag:     func(f *Flags) *string { return &f.KVNRPrefix },
	read:     table.KVNR,
	get:      func(s *batch.Settings) string { return s.KVNRPrefix },
	set: func(s *batch.Settings, value string) error {
		if _, err := kvnr.NewSequence(value); err != nil {
			return err
		}
		s.KVNRPrefix = value
		return nil
	},
}

var firstSerialSetting = &Setting{
	Name: "first-serial",
	Hint: "the serial number of the first allocated ICCSN (default 1)",
	Flag: func(f *Flags) *string { return &f.FirstSerial },
	read: table.Digits,
	get:  func(s *batch.Settings) string { return strconv.FormatUint(s.FirstSerial, 10) },
	set: func(s *batch.Settings, value string) error {
		serial, err := strconv.ParseUint(value, 10, 64)
		if err != nil || serial > iccsn.MaxSerial {
			return report.Errorf("a serial number is a whole number from 0 to %d", uint64(iccsn.MaxSerial))
		}
		s.FirstSerial = serial
		return nil
	},
}

var variantSetting = &Setting{
	Name: "variant",
	Hint: "the key derivation: gematik (default), atos, gd or gd-mk128",
	Flag: func(f *Flags) *string { return &f.Variant },
	get:  func(s *batch.Settings) string { return s.Variant.String() },
	set: func(s *batch.Settings, value string) (err error) {
		s.Variant, err = kdf.ParseVariant(value)
		return err
	},
}

var generationSetting = &Setting{
	Name: "generation",
	Hint: "the cards' generation: g2 or g2.1 (default)",
	Flag: func(f *Flags) *string { return &f.Generation },
	get:  func(s *batch.Settings) string { return s.Generation.String() },
	set: func(s *batch.Settings, value string) (err error) {
		s.Generation, err = layout.ParseCurrentGeneration(value)
		return err
	},
}

var timeSetting = &Setting{
	Name: "time",
	Hint: "the time that the cards are stamped with, in RFC 3339 (default now)",
	Flag: func(f *Flags) *string { return &f.Time },
	read: table.Literal,
	get:  func(s *batch.Settings) string { return s.Time.Format(time.RFC3339) },
	set: func(s *batch.Settings, value string) error {
		t, err := time.Parse(time.RFC3339, value)
		if year := t.UTC().Year(); err != nil || year < 1000 || year > 9999 {
			return report.Errorf("write the time as text with its zone, such as 2026-01-31T12:00:00Z")
		}
		s.Time = t.Truncate(time.Second)
		return nil
	},
}

var noGVDCopySetting = &Setting{
	Name:   "no-gvd-copy",
	Hint:   "leave the copy of the protected data out of EF.VD",
	Switch: true,
	Flag:   func(f *Flags) *string { return &f.NoGVDCopy },
	get:    func(s *batch.Settings) string { return strconv.FormatBool(s.NoGVDCopy) },
	set: func(s *batch.Settings, value string) error {
		switch word := table.Fold(value); {
		case value == "1" || slices.Contains(yes, word):
			s.NoGVDCopy = true
		case value == "0" || slices.Contains(no, word):
			s.NoGVDCopy = false
		default:
			return report.Errorf("use true or false")
		}
		return nil
	},
}
