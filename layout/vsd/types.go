package vsd

import (
	"slices"
	"strings"
	"time"
	"unicode/utf8"

	"github.com/tkpers/tkpers/internal/codec/xmldoc"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/kvnr"
)

// valueType is one of the schema's simple types.
type valueType struct {
	kind      Kind
	maxLength int
	codes     []Code
	// collapse is true if white space around the value does not count.
	collapse bool
	// valid is what the XSD itself checks.
	valid func(string) bool
	// fault checks a value against the schema's annotations, which demand more
	// than the XSD. It returns nil only for a value that is also valid.
	fault func(string) error
}

const (
	digits     = "0123456789"
	capitals   = "ABCDEFGHIJKLMNOPQRSTUVWXYZ"
	dateLayout = "20060102"
	ikLength   = 9
)

var (
	errFourFlags  = report.Errorf("must be four digits, each 0 or 1")
	errCountry    = report.Errorf("must be a country code of one to three capital letters (DEÜV Anlage 8), such as D")
	errOnlySpaces = report.Errorf("holds nothing but spaces")
	errNoSuchDay  = report.Errorf("is not a day of the calendar")
)

var (
	date      = valueType{kind: Date, maxLength: len(dateLayout), valid: isDate, fault: dateFault}
	birthDate = valueType{kind: Date, maxLength: len(dateLayout), valid: isDate, fault: birthDateFault}
	gender    = coded(1, genders, func(s string) bool { return madeOf(s, 1, capitals) })

	flag = valueType{
		kind: Flag, maxLength: 1, codes: noYes, collapse: true, fault: codeFault(noYes),
		valid: func(s string) bool { return madeOf(s, 1, "01") },
	}
	fourFlags = valueType{
		kind: Number, maxLength: 4,
		valid: func(s string) bool { return madeOf(s, 4, "01") },
		fault: func(s string) error { return unless(madeOf(s, 4, "01"), errFourFlags) },
	}
	country = valueType{
		kind: Text, maxLength: 3,
		valid: func(s string) bool { return utf8.RuneCountInString(s) <= 3 },
		fault: func(s string) error { return unless(len(s) <= 3 && madeOf(s, len(s), capitals), errCountry) },
	}
	insurantID = valueType{
		kind: Text, maxLength: kvnr.Length,
		valid: func(s string) bool { return madeOf(s[:1], 1, capitals) && madeOf(s[1:], kvnr.Length-1, digits) },
		fault: parseFault(kvnr.Parse),
	}
	institution = valueType{
		kind: Number, maxLength: ikLength, collapse: true,
		valid: isInteger(ikLength), fault: parseFault(kvnr.ParseIK),
	}
)

func text(maxLength int) valueType {
	return valueType{
		kind: Text, maxLength: maxLength,
		valid: func(s string) bool { return utf8.RuneCountInString(s) <= maxLength },
		fault: func(s string) error {
			if n := utf8.RuneCountInString(s); n > maxLength {
				return report.Errorf("has %d characters, but the schema allows at most %d", n, maxLength)
			}
			return unless(strings.TrimSpace(s) != "", errOnlySpaces)
		},
	}
}

func coded(length int, codes []Code, valid func(string) bool) valueType {
	return valueType{kind: Coded, maxLength: length, codes: codes, valid: valid, fault: codeFault(codes)}
}

// digitCode is a code that the XSD makes a string of so many digits.
func digitCode(length int, codes []Code) valueType {
	return coded(length, codes, func(s string) bool { return madeOf(s, length, digits) })
}

// integerCode is a code that the XSD makes an integer of at most so many digits.
func integerCode(length int, codes []Code) valueType {
	t := coded(length, codes, isInteger(length))
	t.collapse = true
	return t
}

// normal returns a value as the XSD's facets see it.
func (t *valueType) normal(s string) string {
	if t.collapse {
		return strings.Trim(s, xmldoc.Space)
	}
	return s
}

func codeFault(codes []Code) func(string) error {
	values := make([]string, len(codes))
	for i, c := range codes {
		values[i] = c.Value
	}
	reason := report.Errorf("must be one of %v", report.List(", ", values))
	return func(s string) error { return unless(slices.Contains(values, s), reason) }
}

func parseFault[T any](parse func(string) (T, error)) func(string) error {
	return func(s string) error {
		_, err := parse(s)
		return err
	}
}

func isInteger(totalDigits int) func(string) bool {
	return func(s string) bool {
		if strings.HasPrefix(s, "+") || strings.HasPrefix(s, "-") {
			s = s[1:]
		}
		return s != "" && madeOf(s, len(s), digits) && len(strings.TrimLeft(s, "0")) <= totalDigits
	}
}

// isDate is the pattern of ISO8601Date, which allows day and month 00 and any 31st.
func isDate(s string) bool {
	return madeOf(s, len(dateLayout), digits) && s[4:6] <= "12" && s[6:] <= "31"
}

func dateFault(s string) error {
	if !madeOf(s, len(dateLayout), digits) {
		return report.Errorf("must be a date of the form YYYYMMDD")
	}
	t, err := time.Parse(dateLayout, s)
	return unless(err == nil && t.Year() > 0, errNoSuchDay)
}

// birthDateFault allows an unknown day, or an unknown day and month.
func birthDateFault(s string) error {
	if year, ok := strings.CutSuffix(s, "0000"); ok {
		return dateFault(year + "0101")
	}
	if month, ok := strings.CutSuffix(s, "00"); ok {
		return dateFault(month + "01")
	}
	return dateFault(s)
}

func madeOf(s string, length int, alphabet string) bool {
	for i := range len(s) {
		if strings.IndexByte(alphabet, s[i]) < 0 {
			return false
		}
	}
	return len(s) == length
}

func unless(ok bool, reason error) error {
	if ok {
		return nil
	}
	return reason
}
