package nfdm

import (
	"time"

	"github.com/tkpers/tkpers/internal/codec/xsd"
	"github.com/tkpers/tkpers/internal/report"
)

// Date is an xs:date, such as 2025-12-31. It may end in a time zone.
type Date string

// DateOf returns the day of t in UTC.
func DateOf(t time.Time) Date { return Date(t.UTC().Format(time.DateOnly)) }

// Time is an xs:time, such as 23:59:00. It may end in a fraction and a time zone.
type Time string

// TimeOf returns the time of day of t in UTC.
func TimeOf(t time.Time) Time { return Time(t.UTC().Format(time.TimeOnly)) }

// Nillable is the value of an element that may stand with xsi:nil instead.
type Nillable[T ~string] struct {
	// Value is not built if Nil is set.
	Value T
	Nil   bool
}

// Art tells a physician from an institution.
type Art string

// The values of Art.
const (
	ArtArzt        Art = "Arzt"
	ArtInstitution Art = "Institution"
)

// Geschlecht is M, W, D or X.
type Geschlecht string

// Sicherheit says how certain a diagnosis is: A, G, V, Z or nothing.
type Sicherheit string

// Seite is the side of the body: L, R, B or nothing.
type Seite string

// Dosis is an amount at one time of the day, such as 2, 0,5 or 1/4.
type Dosis string

// Einheit is the code of a dose's unit: #, a digit, or a letter from a to v.
type Einheit string

// Code is one of the values that a schema lists for an element.
type Code struct {
	Value   string
	Meaning string
}

// valueType is a simple type of the schemas.
type valueType struct {
	xsd.Simple
	codes []Code
	fixed string
}

func pattern(expression string, maxLength int, invalid error) valueType {
	return valueType{Simple: xsd.Simple{Valid: xsd.Pattern(expression), MaxLength: maxLength, Invalid: invalid}}
}

var flagCodes = []Code{{"0", "keine Angabe"}, {"1", "ja"}}

// valueTypes has the simple types by the name of a Go type, or by the tag type.
var valueTypes = map[string]valueType{
	"string":  {},
	"bool":    {codes: flagCodes},
	"boolean": {codes: flagCodes, Simple: xsd.Simple{Trim: true}},
	"pzn":     {Simple: xsd.Int(1, 99999999)},
	"ID":      {Simple: xsd.ID},
	"Date":    {Simple: xsd.Date},
	"Time":    {Simple: xsd.Time},

	"version":  pattern(`[0-9]{1,3}\.[0-9]{1,3}\.[0-9]{1,3}`, 11, report.Errorf("must be a version such as 1.4.0")),
	"kvnr":     pattern(`[A-Z][0-9]{9}`, 10, report.Errorf("must be a capital letter and nine digits")),
	"birthday": pattern(`\d{4}(0[0-9]|1[012])(0[0-9]|[12][0-9]|3[01])`, 8, report.Errorf("must be a date of the form YYYYMMDD")),
	"form":     pattern(`[A-Z]{3}`, 3, report.Errorf("must be three capital letters, such as TAB")),
	"Dosis": pattern(`[1-9]\d{0,3}|[1-9]\d,\d|\d,\d{1,2}|1/8|1/2|2/3|1/3|1/4|3/4`, 4,
		report.Errorf("must be a number of up to four characters such as 2 or 0,25, or one of 1/8, 1/4, 1/3, 1/2, 2/3 and 3/4")),

	"Art":        {codes: []Code{{string(ArtArzt), "Arzt"}, {string(ArtInstitution), "Institution"}}},
	"Geschlecht": {codes: []Code{{"M", "männlich"}, {"W", "weiblich"}, {"D", "divers"}, {"X", "unbestimmt"}}},
	"Sicherheit": {codes: []Code{{"A", "ausgeschlossen"}, {"G", "gesichert"}, {"V", "Verdacht auf"}, {"Z", "Zustand nach"}, {"", "keine Angabe"}}},
	"Seite":      {codes: []Code{{"L", "links"}, {"R", "rechts"}, {"B", "beidseitig"}, {"", "keine Angabe"}}},
	// The schema takes these from the Bundeseinheitlicher Medikationsplan 2.5, Anhang 4.
	"Einheit": {codes: []Code{
		{"#", "Messlöffel"}, {"0", "Messbecher"}, {"1", "Stück"}, {"2", "Pkg."}, {"3", "Flasche"}, {"4", "Beutel"},
		{"5", "Hub"}, {"6", "Tropfen"}, {"7", "Teelöffel"}, {"8", "Esslöffel"}, {"9", "E"}, {"a", "Tasse"},
		{"b", "Applikatorfüllung"}, {"c", "Augenbadewanne"}, {"d", "Dosierbriefchen"}, {"e", "Dosierpipette"},
		{"f", "Dosierspritze"}, {"g", "Einzeldosis"}, {"h", "Glas"}, {"i", "Likörglas"}, {"j", "Messkappe"},
		{"k", "Messschale"}, {"l", "Mio E"}, {"m", "Mio IE"}, {"n", "Pipettenteilstrich"}, {"o", "Sprühstoß"},
		{"p", "IE"}, {"q", "cm"}, {"r", "l"}, {"s", "ml"}, {"t", "g"}, {"u", "kg"}, {"v", "mg"},
	}},
}
