package table

import (
	"errors"
	"regexp"
	"strings"

	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/internal/sheet"
)

const dateForms = "write it as 31.12.1980, 1980-12-31 or 19801231"

// The reasons why a cell is not read as a date.
var (
	errNoDate    error = report.Msg("not a date that can be read for certain").Advise(dateForms)
	ErrShortYear error = report.Msg("a two-digit year leaves the century open").Advise(dateForms)
	ErrDayOrder  error = report.Msg("day and month cannot be told apart for certain, as either may come first").Advise(dateForms)
	errSerial    error = report.Msg("a bare number is not a date; it may be a spreadsheet's serial number of a day").
			Advise("format the column as a date, or %v", report.Phrase(dateForms))
	errZone error = report.Msg("a time with a zone may fall on either of two days").Advise(dateForms)
)

var (
	timeOfDay = regexp.MustCompile(`(?i)(?:T|,? +)(\d{1,2}:\d\d(?::\d\d(?:[.,]\d+)?)?)(?: ?[AP]M| Uhr)? ?(Z|UTC|[+-]\d\d(?::?\d\d)?)?$`)
	weekday   = regexp.MustCompile(`^(?:(?:mon|diens|donners|frei|sams|sonn)tag|mittwoch|(?:mon|tues|wednes|thurs|fri|satur|sun)day|mo|di|mi|do|fr|sa|so|mon|tue|wed|thu|fri|sat|sun)[., ]+`)
	// The month stands by name in 3. April 1925, 03-Apr-1925, 03APR1925, April 3rd, 1925 and 1925-Apr-03.
	dayMonthYear = regexp.MustCompile(`^(?P<day>\d{1,2})(?:st|nd|rd|th)?[-./ ]*(?P<month>\pL+)[-./, ]*(?P<year>\d+)$`)
	monthDayYear = regexp.MustCompile(`^(?P<month>\pL+)[-./ ]*(?P<day>\d{1,2})(?:st|nd|rd|th)?[-./, ]+(?P<year>\d+)$`)
	yearMonthDay = regexp.MustCompile(`^(?P<year>\d{4})[-./ ]*(?P<month>\pL+)[-./ ]*(?P<day>\d{1,2})$`)
)

var months = byWord(map[string]string{
	"01": "januar january jänner jan jän", "02": "februar february feb", "03": "märz march mär mar mrz",
	"04": "april apr", "05": "mai may", "06": "juni june jun", "07": "juli july jul", "08": "august aug",
	"09": "september sep sept", "10": "oktober october okt oct", "11": "november nov", "12": "dezember december dez dec",
})

func byWord(words map[string]string) map[string]string {
	values := map[string]string{}
	for value, list := range words {
		for word := range strings.FieldsSeq(list) {
			values[word] = value
		}
	}
	return values
}

// Date returns YYYYMMDD. Day and month may be 00, and are not checked against the calendar.
// It allocates the result, unless the cell has that form.
func Date(c sheet.Cell) (string, error) {
	if c.Kind == sheet.Date {
		day, _, _ := strings.Cut(c.Text, "T")
		return numericDate(day)
	}
	if c.Kind == sheet.Number {
		return bareDate(c.Text)
	}
	s, err := Literal(c)
	if s == "" {
		return "", err
	}
	if strings.Contains(s, ":") {
		if s, err = withoutTime(s); err != nil {
			return "", err
		}
	}
	if AllDigits(s) {
		return bareDate(s)
	}
	date, err := numericDate(s)
	if errors.Is(err, errNoDate) {
		return spelledDate(s)
	}
	return date, err
}

func bareDate(number string) (string, error) {
	if len(number) != len("YYYYMMDD") || !AllDigits(number) {
		return "", errSerial
	}
	return number, nil
}

// withoutTime drops a time of day. With a zone only midnight is safe: an export
// in UTC turns the 3rd into 23:00 on the 2nd.
func withoutTime(s string) (string, error) {
	m := timeOfDay.FindStringSubmatch(s)
	switch {
	case m == nil:
		return "", errNoDate
	case m[2] != "" && strings.Trim(m[1], "0:.,") != "":
		return "", errZone
	}
	return strings.TrimSuffix(s, m[0]), nil
}

// numericDate reads three numbers. Points mean that the day comes first; with
// other separators only the numbers themselves can tell.
func numericDate(s string) (string, error) {
	at := strings.IndexAny(s, ".-/")
	if at < 0 {
		return "", errNoDate
	}
	separator := s[at : at+1]
	second, third, _ := strings.Cut(s[at+1:], separator)
	first, second, third := strings.TrimSpace(s[:at]), strings.TrimSpace(second), strings.TrimSpace(third)
	switch {
	case !AllDigits(first) || !AllDigits(second) || !AllDigits(third):
		return "", errNoDate
	case len(first) == len("YYYY"):
		return joinDate(first, second, third)
	case separator == "." || len(third) != len("YYYY"):
		return joinDate(third, second, first)
	}
	first, second = pad(first, 2), pad(second, 2)
	switch {
	case first > "12" || first == second:
		return joinDate(third, second, first)
	case second > "12":
		return joinDate(third, first, second)
	}
	return "", ErrDayOrder
}

// spelledDate reads the rarer forms: with the name of a weekday or month, or in a number format.
func spelledDate(s string) (string, error) {
	if m := formatted.FindStringSubmatch(s); m != nil {
		return bareDate(without(m[1], thousands))
	}
	s = weekday.ReplaceAllString(strings.ToLower(s), "")
	for _, form := range []*regexp.Regexp{dayMonthYear, monthDayYear, yearMonthDay} {
		if m := form.FindStringSubmatch(s); m != nil {
			if month, ok := months[m[form.SubexpIndex("month")]]; ok {
				return joinDate(m[form.SubexpIndex("year")], month, m[form.SubexpIndex("day")])
			}
		}
	}
	return numericDate(s)
}

func joinDate(year, month, day string) (string, error) {
	switch {
	case len(month) > 2 || len(day) > 2:
		return "", errNoDate
	case len(year) == 2:
		return "", ErrShortYear
	case len(year) != len("YYYY"):
		return "", errNoDate
	}
	return year + "00"[len(month):] + month + "00"[len(day):] + day, nil
}
