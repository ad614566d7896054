package table

import (
	"errors"
	"regexp"
	"strings"

	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/internal/sheet"
)

var errHouseDate error = report.Msg("the spreadsheet took the house number for a date or time, as it does with 1-3, 1/3 and 1 a").Advise(retype)

var (
	// monthAndNumber is how a spreadsheet shows a date without a year or a day: 01. Mrz, 1-Mar, Mar-01.
	monthAndNumber = regexp.MustCompile(`^(?:\d{1,2}[-./ ]+(\pL{3,})\.?|(\pL{3,})[-./ ]+\d{1,4})$`)
	// shortDate and clock leave 12/3/14, an Austrian address, alone.
	shortDate = regexp.MustCompile(`^(?:\d\d\.\d\d\.(?:\d\d)?|0\d/\d\d/\d\d|\d\d/0\d/\d\d|0\d-\d\d-\d\d|\d\d-0\d-\d\d)$`)
	clock     = regexp.MustCompile(`^\d{1,2}:00(?::00)?(?: [ap]m)?$`)
)

// HouseNumber reads a house number, and refuses one that became a date, even if
// that was saved as text since.
func HouseNumber(c sheet.Cell) (string, error) {
	if c.Kind == sheet.Date {
		return "", errHouseDate
	}
	s, err := Literal(c)
	if err != nil || ordinaryHouseNumber(s) {
		return s, err
	}
	if becameDate(strings.ToLower(s)) {
		return "", errHouseDate
	}
	if formatted.MatchString(s) {
		return Whole(c)
	}
	return s, nil
}

// ordinaryHouseNumber reports whether s is like 12, 12 a, 12-14 or 12a/3.
func ordinaryHouseNumber(s string) bool {
	letters, separators := 0, 0
	for _, r := range s {
		switch {
		case '0' <= r && r <= '9', r == ' ':
		case r == '-', r == '/':
			separators++
		case r == '.', r == ',', r == ':':
			return false
		default:
			letters++
		}
	}
	return letters < len("Mrz") && separators < 2
}

func becameDate(s string) bool {
	if m := monthAndNumber.FindStringSubmatch(s); m != nil {
		return months[m[1]+m[2]] != ""
	}
	if shortDate.MatchString(s) || clock.MatchString(s) {
		return true
	}
	_, err := Date(sheet.Cell{Kind: sheet.Text, Text: s})
	if errors.Is(err, ErrShortYear) {
		return strings.ContainsFunc(s, func(r rune) bool { return r >= 'a' })
	}
	return err == nil || errors.Is(err, ErrDayOrder)
}

// GermanPostcode takes the number format off a postcode, and restores the one
// zero that it can start with.
func GermanPostcode(s string) string {
	digits, err := Whole(sheet.Cell{Kind: sheet.Text, Text: s})
	switch {
	case err != nil || !AllDigits(digits):
		return s
	case len(digits) == len("1067") && digits[0] != '0':
		return "0" + digits
	}
	return digits
}
