package order

import (
	"slices"

	"github.com/tkpers/tkpers/internal/codec/latin9"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/internal/report/option"
	"github.com/tkpers/tkpers/internal/sheet"
	"github.com/tkpers/tkpers/internal/sheet/table"
	"github.com/tkpers/tkpers/layout/vsd"
)

// earliestYear is before the birth of anybody who could hold a card.
const earliestYear = "1850"

var dateElements, textElements = elementsOf(vsd.Date), elementsOf(vsd.Text)

func elementsOf(kind vsd.Kind) []vsd.Element {
	return slices.DeleteFunc(vsd.Elements(), func(e vsd.Element) bool { return e.Kind() != kind })
}

// doubts returns warnings for the values that are allowed, but hardly meant.
func (c *Checker) doubts(row *Row) []report.Fault {
	var warnings []report.Fault
	warn := func(e vsd.Element, cause error) {
		warnings = append(warnings, c.fault(row.Number, columnOf(e), Implausible, row.VSD.Get(e), cause))
	}
	for _, e := range dateElements {
		if date := row.VSD.Get(e); date != "" && date < earliestYear {
			warn(e, report.Msg("the year is before %s", earliestYear).Advise("look for a typing error"))
		}
	}
	var buffer [len("YYYYMMDD")]byte
	if today := c.Time.AppendFormat(buffer[:0], "20060102"); row.VSD.Geburtsdatum > string(today) {
		warn(vsd.Geburtsdatum, report.Msg("the birth is after the cards' time (%s)", option.Time).Advise("look for a wrong century"))
	}
	for _, e := range textElements {
		if err := doubtText(row.VSD.Get(e)); err != nil {
			warn(e, err)
		}
	}
	for _, e := range []vsd.Element{vsd.KostentraegerName, vsd.AbrechnenderName} {
		if table.AllDigits(row.VSD.Get(e)) {
			warn(e, report.Msg("this number goes on the card as the insurer's name").Advise("rename the column if it holds the IK"))
		}
	}
	for _, e := range countryElements {
		if err := doubtCountry(row.VSD.Get(e)); err != nil {
			warn(e, err)
		}
	}
	return warnings
}

func doubtText(value string) error {
	switch value {
	case "NULL", "NaN", "nan", "None", "N/A", "n/a", `\N`:
		return report.Msg("exports write this for a missing value, but it goes on the card").Advise("empty the cell if there is no value")
	}
	return nil
}

func doubtCountry(value string) error {
	if code, ok := falseFriends[value]; ok {
		return report.Msg("cards use the codes of DEÜV Anlage 8, where this is %s; %s is %s", code.means, code.likely, code.right)
	}
	return nil
}

// yearAsDay warns of a year of birth that was typed into a cell formatted as a
// date. The years from 1900 to 2099 are then days of 1905.
func (c *Checker) yearAsDay(line sheet.Row) []report.Fault {
	birth := columnOf(vsd.Geburtsdatum)
	at, ok := c.position[birth]
	if cell := line.Cell(at); ok && cell.Kind == sheet.Date && "1905-03-14" <= cell.Text && cell.Text <= "1905-09-29" {
		cause := report.Msg("a spreadsheet makes such a date of a year alone").Advise("write a year as 00.00.1944")
		return []report.Fault{c.fault(line.Number, birth, Implausible, cell.Text, cause)}
	}
	return nil
}

// respell transliterates a row if that was asked for, and returns the changes.
func (r rowReader) respell(row *Row) []report.Fault {
	if !r.transliterate {
		return nil
	}
	var changes []report.Fault
	for _, e := range textElements {
		value := row.VSD.Get(e)
		if spelling, ok := respelling(value); ok {
			row.VSD.Set(e, spelling)
			changes = append(changes, r.fault(row.Number, columnOf(e), Respelled, value, writtenAs(spelling)))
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

func writtenAs(spelling string) error { return report.Errorf("transliterated to %q", spelling) }

// withRemedy suggests transliteration if that would mend the value.
func withRemedy(reason error, value string) error {
	if _, ok := respelling(value); ok {
		return report.Errorf("%w, or give %s", reason, option.Transliterate)
	}
	return reason
}
