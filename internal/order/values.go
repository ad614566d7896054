package order

import (
	"errors"
	"strings"

	"github.com/tkpers/tkpers/internal/sheet"
	"github.com/tkpers/tkpers/layout/vsd"
)

const (
	canDigits    = 6
	issuerDigits = 5
	plzDigits    = 5
	// exactDigits is the longest number that a spreadsheet keeps unchanged.
	exactDigits = 15
)

var (
	errRounded  = errors.New("the spreadsheet took this for a number and destroyed its last digits: format the column as text and type it again")
	errFraction = errors.New("the cell holds a number that is negative or not whole: format the column as text and type it again")
	errDateCell = errors.New("the spreadsheet took this for a date: format the column as text and type it again")
	errBoolCell = errors.New("the cell holds a truth value: format the column as text and type it again")
	errNoDate   = errors.New("not a date that can be read for certain: write it as 31.12.1980, 1980-12-31 or 19801231")
)

// value returns a cell in the form that the card stores. It refuses what it
// cannot read for certain; whether the value is allowed is not its concern.
func (c *Column) value(cell sheet.Cell) (string, error) {
	e, isElement := c.Element()
	switch {
	case isElement && e.Kind() == vsd.Date:
		return date(cell)
	case isElement && e.Kind() == vsd.Flag && cell.Kind == sheet.Bool:
		return flag(cell), nil
	}
	s, err := text(cell)
	switch {
	case err != nil:
		return "", err
	case c == iccsnColumn && (cell.Kind == sheet.Number || strings.Contains(s, "E+")):
		return "", errRounded
	case c == categoryColumn:
		return padded(s, categoryDigits), nil
	case c == canColumn:
		return padded(s, canDigits), nil
	case c.holds(vsd.WOP), c.holds(vsd.SelektivArt):
		return padded(s, e.MaxLength()), nil
	}
	return s, nil
}

// text reads a cell that should hold text or a whole number.
func text(cell sheet.Cell) (string, error) {
	switch cell.Kind {
	case sheet.Broken:
		return "", errors.New(cell.Text)
	case sheet.Date:
		return "", errDateCell
	case sheet.Bool:
		return "", errBoolCell
	case sheet.Number:
		if !allDigits(cell.Text) {
			return "", errFraction
		}
		if len(cell.Text) > exactDigits {
			return "", errRounded
		}
	case sheet.Empty, sheet.Text:
	}
	return strings.TrimSpace(cell.Text), nil
}

// shown returns what a fault gives as a cell's value.
func shown(cell sheet.Cell) string {
	if cell.Kind == sheet.Broken {
		return ""
	}
	return cell.Text
}

func blank(cell sheet.Cell) bool { return strings.TrimSpace(cell.Text) == "" }

func flag(cell sheet.Cell) string {
	if cell.Text == "TRUE" {
		return "1"
	}
	return "0"
}

// date returns YYYYMMDD.
func date(cell sheet.Cell) (string, error) {
	s := strings.TrimSpace(cell.Text)
	switch {
	case cell.Kind == sheet.Broken:
		return "", errors.New(cell.Text)
	case cell.Kind == sheet.Date:
		s, _, _ = strings.Cut(s, "T")
	case len(s) == len("YYYYMMDD") && allDigits(s):
		return s, nil
	}
	year, month, day := split3(s, "-")
	if day == "" {
		day, month, year = split3(s, ".")
		day, month = padded(day, 2), padded(month, 2)
	}
	digits := year + month + day
	if len(year) != 4 || len(month) != 2 || len(day) != 2 || !allDigits(digits) {
		return "", errNoDate
	}
	return digits, nil
}

func split3(s, separator string) (first, second, rest string) {
	first, rest, _ = strings.Cut(s, separator)
	second, rest, _ = strings.Cut(rest, separator)
	return first, second, rest
}

// padded restores the leading zeros that a spreadsheet drops from digits.
func padded(s string, width int) string {
	if len(s) >= width || !allDigits(s) {
		return s
	}
	return strings.Repeat("0", width-len(s)) + s
}

// postcode restores the one zero that a German postcode can start with.
func postcode(s, country string) string {
	if len(s) == plzDigits-1 && s[0] != '0' && (country == "" || country == germany) {
		return padded(s, plzDigits)
	}
	return s
}

func allDigits(s string) bool {
	for i := range len(s) {
		if s[i] < '0' || s[i] > '9' {
			return false
		}
	}
	return s != ""
}
