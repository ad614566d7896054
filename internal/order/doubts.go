package order

import (
	"fmt"
	"slices"

	"github.com/tkpers/tkpers/internal/codec/latin9"
	"github.com/tkpers/tkpers/layout/vsd"
)

const (
	transliterateFlag = "--transliterate"
	// earliestYear is before the birth of anybody who could hold a card.
	earliestYear = "1850"
)

var dateElements, textElements = elementsOf(vsd.Date), elementsOf(vsd.Text)

func elementsOf(kind vsd.Kind) []vsd.Element {
	return slices.DeleteFunc(vsd.Elements(), func(e vsd.Element) bool { return e.Kind() != kind })
}

// doubts returns warnings for the values that are allowed, but hardly meant.
func (o *Order) doubts(row *Row) []Fault {
	var warnings []Fault
	warn := func(e vsd.Element, cause string) {
		warnings = append(warnings, o.fault(row.Number, columnOf(e), Implausible, row.VSD.Get(e), cause))
	}
	for _, e := range dateElements {
		if date := row.VSD.Get(e); date != "" && date < earliestYear {
			warn(e, "the year is before "+earliestYear+": look for a typing error")
		}
	}
	var buffer [len("YYYYMMDD")]byte
	if today := o.Settings.Time.AppendFormat(buffer[:0], "20060102"); row.VSD.Geburtsdatum > string(today) {
		warn(vsd.Geburtsdatum, "the birth is after the cards' time ("+timeSetting.flagName()+"): look for a wrong century")
	}
	for _, e := range textElements {
		switch row.VSD.Get(e) {
		case "NULL", "NaN", "nan", "None", "N/A", "n/a", `\N`:
			warn(e, "exports write this for a missing value, but it goes on the card: empty the cell if that is meant")
		}
	}
	for _, e := range countryElements {
		if meaning, ok := falseFriends[row.VSD.Get(e)]; ok {
			warn(e, "cards use the codes of DEÜV Anlage 8, where this is "+meaning)
		}
	}
	return warnings
}

// respell transliterates a row if that was asked for, and returns the changes.
func (o *Order) respell(row *Row) []Fault {
	if !o.flags.Transliterate {
		return nil
	}
	var changes []Fault
	for _, e := range textElements {
		value := row.VSD.Get(e)
		if spelling, ok := respelling(value); ok {
			row.VSD.Set(e, spelling)
			changes = append(changes, o.fault(row.Number, columnOf(e), Respelled, value, writtenAs(spelling)))
		}
	}
	return changes
}

// respelling returns what transliteration makes of a value that needs it.
func respelling(value string) (string, bool) {
	if latin9.Check(value) == nil {
		return "", false
	}
	spelling, ok := latin9.Spell(value)
	return spelling, ok && latin9.Check(spelling) == nil
}

func writtenAs(spelling string) string { return fmt.Sprintf("transliterated to %q", spelling) }

// withRemedy adds the flag to the reason against a value that it would mend.
func withRemedy(reason, value string) string {
	if _, ok := respelling(value); ok {
		return reason + ", or give " + transliterateFlag
	}
	return reason
}
