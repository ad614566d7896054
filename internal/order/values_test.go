package order

import (
	"errors"
	"testing"

	"github.com/tkpers/tkpers/internal/sheet"
)

func TestCellValues(t *testing.T) {
	for _, test := range []struct {
		column string
		kind   sheet.Kind
		text   string
		want   string
		err    error
	}{
		{"Geburtsdatum", sheet.Text, "03.04.1925", "19250403", nil},
		{"Geburtsdatum", sheet.Text, "3.4.1925", "19250403", nil},
		{"Geburtsdatum", sheet.Text, " 1925-04-03 ", "19250403", nil},
		{"Geburtsdatum", sheet.Text, "00.00.1980", "19800000", nil},
		{"Geburtsdatum", sheet.Number, "19800000", "19800000", nil},
		{"Geburtsdatum", sheet.Date, "1925-04-03T12:00:00", "19250403", nil},
		{"Geburtsdatum", sheet.Text, "03/04/1925", "", errNoDate},
		{"Geburtsdatum", sheet.Text, "03.04.25", "", errNoDate},
		{"Geburtsdatum", sheet.Text, "03-04-1925", "", errNoDate},
		{"Geburtsdatum", sheet.Text, ".4.1925", "", errNoDate},
		{"Geburtsdatum", sheet.Number, "9225", "", errNoDate},
		{"ICCSN", sheet.Number, "80276881230000000000", "", errRounded},
		{"ICCSN", sheet.Text, "8,02769E+19", "", errRounded},
		{"Hausnummer", sheet.Number, "12", "12", nil},
		{"Hausnummer", sheet.Number, "1.5", "", errFraction},
		{"Hausnummer", sheet.Date, "2026-03-01", "", errDateCell},
		{"Nachname", sheet.Bool, "TRUE", "", errBoolCell},
		{"Zuzahlungsstatus", sheet.Bool, "TRUE", "1", nil},
		{"Zuzahlungsstatus", sheet.Bool, "FALSE", "0", nil},
		{"WOP", sheet.Number, "1", "01", nil},
		{"SelektivArt", sheet.Number, "10", "0010", nil},
		{"CAN", sheet.Number, "1234", "001234", nil},
	} {
		got, err := columnsByHeader()[fold(test.column)].value(sheet.Cell{Kind: test.kind, Text: test.text})
		if got != test.want || !errors.Is(err, test.err) {
			t.Errorf("%s %q = %q, %v; want %q, %v", test.column, test.text, got, err, test.want, test.err)
		}
	}
}

func TestOnlyGermanPostcodesArePadded(t *testing.T) {
	for _, test := range [][3]string{
		{"1067", "D", "01067"}, {"1067", "", "01067"}, {"1010", "A", "1010"}, {"106", "D", "106"}, {"0106", "D", "0106"},
	} {
		if got := postcode(test[0], test[1]); got != test[2] {
			t.Errorf("%s in %q = %s, want %s", test[0], test[1], got, test[2])
		}
	}
}
