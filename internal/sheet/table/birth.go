package table

import (
	"errors"
	"regexp"
	"strings"

	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/internal/sheet"
)

const birthForms = "write it as 31.12.1980, with 00 for an unknown day or month: 00.07.1961, 00.00.1944"

var (
	errNoBirthDate error = report.Msg("not a date that can be read for certain").Advise(birthForms)
	errBirthNumber error = report.Msg("a bare number may be a year, or a spreadsheet's serial number of a day").
			Advise("format the column as a date, or %v", report.Phrase(birthForms))
)

// The parts of a date that lacks its day, or its month too.
const (
	unknownPart = `(?:00?|xx?|\?\??|__?|\*\*?|--?)`
	monthPart   = `(?P<month>0?[1-9]|1[0-2]|\pL{3,}|` + unknownPart + `)`
	yearPart    = `(?P<year>(?:18|19|20)\d\d)`
	gap         = `[-./, ]+`
)

var partialDates = []*regexp.Regexp{
	// 1944, 07.1961, Juli 1961, xx.xx.1944, ..1944
	regexp.MustCompile(`^[. ]*(?:` + unknownPart + gap + `)?(?:` + monthPart + gap + `)?` + yearPart + `$`),
	// Juli1961
	regexp.MustCompile(`^(?P<month>\pL{3,})` + yearPart + `$`),
	// 1961-07, 1961-07-xx
	regexp.MustCompile(`^` + yearPart + `[-/ ]+` + monthPart + `(?:` + gap + unknownPart + `)?$`),
	// 1961.07, but not 1961.1, which may have been 1961.10; 196107xx
	regexp.MustCompile(`^` + yearPart + `\.(?P<month>0\d?|1[0-2]|xx)(?:\.` + unknownPart + `)?$`),
	regexp.MustCompile(`^` + yearPart + `(?P<month>0\d|1[0-2]|xx)xx$`),
	// 196107, but not 190712, which may be 19.07.12
	regexp.MustCompile(`^(?P<year>(?:19|20)(?:1[3-9]|[2-9]\d))(?P<month>0\d|1[0-2])$`),
	// 00071961, the TTMMJJJJ of older practice software
	regexp.MustCompile(`^00(?P<month>0\d|1[0-2])` + yearPart + `$`),
}

// BirthDate is [Date], and also reads text that leaves out the day, or the day
// and the month. They become 00.
func BirthDate(c sheet.Cell) (string, error) {
	date, err := Date(c)
	if c.Kind == sheet.Text && (err != nil || strings.HasPrefix(date, "00")) {
		text, _ := Literal(c) // Date has returned the same error
		if partial, ok := partialDate(strings.ToLower(text)); ok {
			return partial, nil
		}
	}
	switch {
	case errors.Is(err, errSerial):
		return "", errBirthNumber
	case errors.Is(err, errNoDate):
		return "", errNoBirthDate
	}
	return date, err
}

func partialDate(s string) (string, bool) {
	for _, form := range partialDates {
		m := form.FindStringSubmatch(s)
		if m == nil {
			continue
		}
		year, month := m[form.SubexpIndex("year")], m[form.SubexpIndex("month")]
		switch {
		case AllDigits(month):
			return year + pad(month, 2) + "00", true
		case len(month) < len("mai"):
			return year + "0000", true
		case months[month] != "":
			return year + months[month] + "00", true
		}
	}
	return "", false
}
