package nfdm

import "time"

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
