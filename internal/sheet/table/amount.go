package table

import (
	"regexp"
	"strings"
	"time"

	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/internal/sheet"
)

var (
	errDoseDate error = report.Msg("the spreadsheet took the dose for a date, as it does with 1/2 and 1.5").Advise(retype)
	errPhone    error = report.Msg("the spreadsheet took this for a number, and drops a leading 0 or +").Advise(retype)
)

// Decimal is [Text], and also reads a number that is not whole, with a decimal comma.
func Decimal(c sheet.Cell) (string, error) {
	if c.Kind == sheet.Number && fraction.MatchString(c.Text) {
		return strings.Replace(c.Text, ".", ",", 1), nil
	}
	return Text(c)
}

var doseSpelling = strings.NewReplacer(".", ",", "½", "1/2", "¼", "1/4", "¾", "3/4", "⅓", "1/3", "⅔", "2/3", "⅛", "1/8", "⁄", "/")

// noDose is the 0 of 1-0-1, in any number format.
var noDose = regexp.MustCompile(`^(?:0(?:,0+)?|[-–])$`)

// Dose reads an amount such as 2, 0,5 or 1/2. A zero or a dash is no dose, and gives "".
func Dose(c sheet.Cell) (string, error) {
	if c.Kind == sheet.Date {
		return "", errDoseDate
	}
	if c.Kind == sheet.Number {
		c.Kind = sheet.Text
	}
	s, err := Literal(c)
	if becameDate(strings.ToLower(s)) {
		return "", errDoseDate
	}
	s = doseSpelling.Replace(s)
	if noDose.MatchString(s) {
		return "", nil
	}
	return s, err
}

// shortCode is the length of the longest telephone number that has no prefix, 116117.
const shortCode = 6

// Phone reads a telephone number, and refuses one that has lost its start in a number cell.
func Phone(c sheet.Cell) (string, error) {
	s, err := Literal(c)
	if c.Kind == sheet.Number && len(c.Text) > shortCode || scientific.MatchString(s) {
		return "", errPhone
	}
	return s, err
}

// Period reads free text about a time, such as 2019 or März 2019. A date cell gives 31.12.2019.
// A number of five digits is refused: it is what remains of a date cell that has lost its format.
func Period(c sheet.Cell) (string, error) {
	if whole, _, _ := strings.Cut(c.Text, "."); c.Kind == sheet.Number && len(whole) == 5 {
		return "", errSerial
	}
	if c.Kind != sheet.Date {
		return Literal(c)
	}
	date, err := Date(c)
	if err != nil {
		return "", err
	}
	return date[6:] + "." + date[4:6] + "." + date[:4], nil
}

// Clock reads a time of day as 23:59:00. Other text is returned as it is.
func Clock(c sheet.Cell) (string, error) {
	if _, clock, ok := strings.Cut(c.Text, "T"); ok && c.Kind == sheet.Date {
		return clock, nil
	}
	s, err := Literal(c)
	for _, layout := range []string{"15:04", time.TimeOnly} {
		if t, err := time.Parse(layout, strings.TrimSuffix(s, " Uhr")); err == nil && !strings.Contains(s, ".") {
			return t.Format(time.TimeOnly), nil
		}
	}
	return s, err
}
