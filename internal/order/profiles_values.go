package order

import (
	"regexp"
	"slices"
	"strings"
	"time"
	"unicode/utf8"

	"github.com/tkpers/tkpers/internal/order/profile"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/internal/sheet"
	"github.com/tkpers/tkpers/internal/sheet/table"
	"github.com/tkpers/tkpers/layout/vsd"
)

// profileValue is [Column.value] for a column of profiles.
func profileValue(c *profile.Column, in sheet.Cell) (string, error) {
	if isUnread(in) {
		return "", errUnread
	}
	if mark := strings.ToLower(table.Clean(in.Text)); mark == profile.Empty || mark == profile.Nil {
		return mark, nil
	}
	switch c.Form {
	case profile.Amount:
		return table.Decimal(in)
	case profile.Dose:
		return table.Dose(in)
	case profile.Coded, profile.Unit, profile.Flag:
		return profileCode(c, in)
	case profile.Date:
		return profileDate(c, in)
	case profile.Clock:
		return table.Clock(in)
	case profile.Period:
		return table.Period(in)
	case profile.PZN:
		return readPZN(in)
	case profile.Phone:
		return table.Phone(in)
	case profile.Postcode:
		return table.Literal(in)
	case profile.HouseNumber:
		return table.HouseNumber(in)
	case profile.Country:
		s, err := table.Text(in)
		return profileCountry(s), err
	case profile.DosageForm:
		s, err := table.Text(in)
		return strings.ToUpper(s), err
	case profile.Text:
	}
	return table.Text(in)
}

// profileCountry leaves what fits the element as it is, since the schemas name no list of
// codes and gematik's cards hold DE. A country's name becomes its code, as in an order.
func profileCountry(s string) string {
	if utf8.RuneCountInString(s) <= vsd.Land.MaxLength() {
		return s
	}
	return countryCode(s)
}

// profileWords gives further words for the values of codes.
var profileWords = map[string][]string{
	profile.Yes:           append([]string{"1"}, yes...),
	profile.No:            append([]string{"0"}, no...),
	"Organspende":         {"Organspendeerklärung", "Organspendeausweis", "Gewebe- und Organspende", "organ donation"},
	"Vorsorgevollmacht":   {"Vollmacht", "power of attorney"},
	"Patientenverfuegung": {"living will"},
}

// profileCode reads a code or a word for it. Anything else is returned as it is.
func profileCode(c *profile.Column, in sheet.Cell) (string, error) {
	if in.Kind == sheet.Bool {
		in.Kind = sheet.Text
	}
	s, err := table.Whole(in)
	folded := table.Fold(s)
	var meant []string
	for _, code := range c.Codes() {
		words := append([]string{code.Value, code.Meaning, code.Value + code.Meaning}, profileWords[code.Value]...)
		if folded != "" && slices.ContainsFunc(words, func(word string) bool { return table.Fold(word) == folded }) {
			s, meant = code.Value, append(meant, code.Value+" "+code.Meaning)
		}
	}
	if len(meant) > 1 {
		return "", report.Msg("this is the code of one unit and the symbol of another").Advise("write %q or %q", meant[0], meant[1])
	}
	return s, err
}

// zonedDate is a date of XML Schema with a time zone, as a card may hold it.
var zonedDate = regexp.MustCompile(`^\d{4}-\d\d-\d\d(?:Z|[+-]\d\d:\d\d)$`)

func profileDate(c *profile.Column, in sheet.Cell) (string, error) {
	if zonedDate.MatchString(in.Text) && c.Check(in.Text) == nil {
		return in.Text, nil
	}
	date, err := table.Date(in)
	if date == "" {
		return "", err
	}
	day, err := time.Parse("20060102", date)
	if err != nil {
		return "", report.Errorf("the calendar has no such day")
	}
	return day.Format(time.DateOnly), nil
}

// pznLabel is what stands before the number on a package.
var pznLabel = regexp.MustCompile(`(?i)^\s*PZN[-: ]*`)

func readPZN(in sheet.Cell) (string, error) {
	in.Text = pznLabel.ReplaceAllString(in.Text, "")
	s, err := table.Padded(in, profile.PZNDigits)
	if err == nil && (len(s) > profile.PZNDigits || !table.AllDigits(s)) {
		return "", report.Errorf("a PZN has %d digits", profile.PZNDigits)
	}
	return strings.Repeat("0", profile.PZNDigits-len(s)) + s, err
}

// profileDoubt returns what is strange about a value that is allowed.
func profileDoubt(c *profile.Column, in sheet.Cell, value string) error {
	switch {
	case c.Form == profile.PZN && table.AllDigits(value) && !hasPZNCheckDigit(value):
		return report.Msg("the check digit of the PZN %s is wrong", value).Advise("compare it with the package")
	case in.Kind == sheet.Date && c.Form != profile.Clock && strings.HasPrefix(in.Text, "1905-"):
		return report.Msg("a spreadsheet makes such a date of a year alone").Advise("format the column as text and type it again")
	case c.Form == profile.Period && in.Kind == sheet.Date && strings.HasPrefix(value, "01."):
		return report.Msg("this is read as %s, but a spreadsheet also makes that of a month alone", value).Advise("if the month is meant, format the column as text and type it again")
	case c.Form == profile.Country:
		return doubtCountry(strings.ToUpper(value))
	}
	return doubtText(value)
}

// hasPZNCheckDigit follows the IFA: the digits have the weights 1 to 7, and their sum modulo 11 is the eighth.
func hasPZNCheckDigit(pzn string) bool {
	sum := 0
	for i, digit := range pzn[:profile.PZNDigits-1] {
		sum += (i + 1) * int(digit-'0')
	}
	return sum%11 == int(pzn[profile.PZNDigits-1]-'0')
}
