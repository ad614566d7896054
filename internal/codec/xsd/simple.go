package xsd

import (
	"encoding/base64"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"
	"unicode/utf8"

	"github.com/tkpers/tkpers/internal/codec/xmldoc"
	"github.com/tkpers/tkpers/internal/report"
)

// Simple is the type of a value. The zero Simple is xs:string.
type Simple struct {
	// MinLength and MaxLength count characters. A MaxLength of 0 is no limit.
	MinLength, MaxLength int
	// Values lists all that is allowed, unless it is empty.
	Values []string
	// Valid, if it is set, judges the form, and Invalid says what the form is.
	Valid   func(string) bool
	Invalid error
	// Trim is true if white space around the value does not count.
	Trim bool
	// Unique is true for xs:ID.
	Unique bool
}

// Normal returns the value that a text stands for.
func (s *Simple) Normal(text string) string {
	if s.Trim {
		return strings.Trim(text, xmldoc.Space)
	}
	return text
}

// Check returns why a text is not of the type. The error has no subject.
func (s *Simple) Check(text string) error {
	value := s.Normal(text)
	switch length := utf8.RuneCountInString(value); {
	case !utf8.ValidString(value) || !xmldoc.CanHold(value):
		return report.Errorf("has a character that XML does not allow")
	case len(s.Values) > 0 && !slices.Contains(s.Values, value):
		return report.Errorf("is %.40q, but must be %v", value, report.List(", ", s.quoted()))
	case s.Valid != nil && !s.Valid(value):
		return report.Errorf("is %.40q, but %w", value, s.Invalid)
	case length < s.MinLength:
		return report.Errorf("has %v, but the schema demands at least %d", report.Counted(length, "character"), s.MinLength)
	case s.MaxLength > 0 && length > s.MaxLength:
		return report.Errorf("has %d characters, but the schema allows at most %d", length, s.MaxLength)
	}
	return nil
}

// quoted returns the values, with "or" between the last two.
func (s *Simple) quoted() (all []report.Message) {
	for i, value := range s.Values {
		if i > 0 && i == len(s.Values)-1 {
			all[i-1] = report.Msg("%v or %q", all[i-1], value)
		} else {
			all = append(all, report.Msg("%q", value))
		}
	}
	return all
}

// Pattern returns the judge of an xs:pattern, in which \d is a digit of any script.
func Pattern(pattern string) func(string) bool {
	return regexp.MustCompile(`^(?:` + strings.ReplaceAll(pattern, `\d`, `\p{Nd}`) + `)$`).MatchString
}

// Int returns xs:int with a range. Like [Date], it takes no white space.
func Int(least, most int) Simple {
	valid := func(text string) bool {
		n, err := strconv.Atoi(text)
		return err == nil && least <= n && n <= most
	}
	return Simple{Valid: valid, Invalid: report.Errorf("must be a number from %d to %d", least, most)}
}

const (
	zone      = `(?:Z|[+-](?:(?:0[0-9]|1[0-3]):[0-5][0-9]|14:00))?`
	nameStart = `\p{Ll}\p{Lu}\p{Lo}\p{Lt}\p{Nl}_`
)

// The built-in types. XML Schema lets white space stand around a date and a time.
// libxml2 2.9 takes it only before a time, and a document should pass there too.
var (
	Date = Simple{Valid: isDate, Invalid: report.Errorf("must be a day of the calendar, written YYYY-MM-DD")}
	Time = Simple{
		Valid:   Pattern(`[ \t\r\n]*(?:(?:[01][0-9]|2[0-3]):[0-5][0-9]:[0-5][0-9](?:\.[0-9]+)?|24:00:00(?:\.0+)?)` + zone),
		Invalid: report.Errorf("must be a time of day, written hh:mm:ss"),
	}
	ID = Simple{
		Valid: isName, Trim: true, Unique: true,
		Invalid: report.Errorf("must start with a letter or _, and go on with letters, digits, _, - or a full stop"),
	}
	boolean = Simple{Values: []string{"true", "false", "1", "0"}, Trim: true}
	integer = Simple{Valid: Pattern(`[+-]?[0-9]+`), Trim: true, Invalid: report.Errorf("must be a whole number")}
	binary  = Simple{Valid: isBase64, Invalid: report.Errorf("must be in Base64")}
)

var (
	nameForm = Pattern(`[` + nameStart + `][` + nameStart + `\p{M}\p{Lm}\d.·-]*`)
	dateForm = regexp.MustCompile(`^(-?(?:[1-9][0-9]{4,}|[0-9]{4}))-(0[1-9]|1[0-2])-([0-9]{2})` + zone + `$`)
)

// isName judges an NCName. XML 1.0 leaves out the letters that are only variants of others.
func isName(text string) bool { return nameForm(text) && !strings.ContainsAny(text, "ªµº") }

func isDate(text string) bool {
	parts := dateForm.FindStringSubmatch(text)
	if parts == nil {
		return false
	}
	year, err := strconv.ParseInt(parts[1], 10, 64)
	month, _ := strconv.Atoi(parts[2])
	day, _ := strconv.Atoi(parts[3])
	const leapCycle = 400
	return err == nil && year != 0 && time.Date(int(year%leapCycle), time.Month(month), day, 0, 0, 0, 0, time.UTC).Day() == day
}

var outsideBase64 = regexp.MustCompile(`[^A-Za-z0-9+/=]+`)

// isBase64 skips what is not of the alphabet, as RFC 2045 section 6.8 does.
func isBase64(text string) bool {
	_, err := base64.StdEncoding.Strict().DecodeString(outsideBase64.ReplaceAllString(text, ""))
	return err == nil
}
