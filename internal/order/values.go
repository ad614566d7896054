package order

import (
	"slices"
	"strings"

	"github.com/tkpers/tkpers/internal/sheet"
	"github.com/tkpers/tkpers/internal/sheet/table"
	"github.com/tkpers/tkpers/layout/vsd"
)

const issuerDigits = 5

// value returns a cell in the form that the card stores. It refuses what it
// cannot read for certain; whether the value is allowed is not its concern.
func (c *Column) value(in sheet.Cell) (string, error) {
	if isUnread(in) {
		return "", errUnread
	}
	switch c {
	case iccsnColumn:
		return table.ICCSN(in)
	case categoryColumn:
		return table.Padded(in, categoryDigits)
	case canColumn:
		return readCAN(in)
	case photoColumn:
		if text, err := table.Text(in); err == nil && isAuto(text) {
			return auto, nil
		}
	}
	if e, ok := c.Element(); ok {
		return elementValue(e, in)
	}
	return table.Text(in)
}

func elementValue(e vsd.Element, in sheet.Cell) (string, error) {
	switch kind := e.Kind(); {
	case e == vsd.Geburtsdatum:
		return table.BirthDate(in)
	case kind == vsd.Date:
		return table.Date(in)
	case kind == vsd.Coded, kind == vsd.Flag:
		return code(e, in)
	case e == vsd.SelektivArt:
		return table.Padded(in, e.MaxLength())
	case kind == vsd.Number:
		return table.Digits(in)
	case e == vsd.KVNR:
		return table.KVNR(in)
	case e == vsd.Hausnummer:
		return table.HouseNumber(in)
	case e == vsd.PLZ, e == vsd.PostfachPLZ, e == vsd.Postfach:
		return table.Literal(in)
	case slices.Contains(countryElements, e):
		s, err := table.Text(in)
		return countryCode(s), err
	}
	return table.Text(in)
}

// postcode reads the postcode of an address in a country. A foreign one stays as it is.
func postcode(s, country string) string {
	if country == "" || country == germany {
		return table.GermanPostcode(s)
	}
	return s
}

// unguarded takes off the apostrophe that keeps a CSV file's cell from becoming a formula.
func unguarded(in sheet.Cell) sheet.Cell {
	if rest, ok := strings.CutPrefix(in.Text, "'"); ok && strings.IndexAny(rest, "=+-@") == 0 {
		in.Text = rest
	}
	return in
}
