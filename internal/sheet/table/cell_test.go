package table

import (
	"errors"
	"strings"
	"testing"

	"github.com/tkpers/tkpers/internal/sheet"
)

type reader func(sheet.Cell) (string, error)

func (read reader) gives(t *testing.T, kind sheet.Kind, want string, texts ...string) {
	t.Helper()
	for _, text := range texts {
		if got, err := read(sheet.Cell{Kind: kind, Text: text}); got != want || err != nil {
			t.Errorf("%q = %q, %v; want %q", text, got, err, want)
		}
	}
}

func (read reader) keeps(t *testing.T, texts ...string) {
	t.Helper()
	for _, text := range texts {
		read.gives(t, sheet.Text, text, text)
	}
}

func (read reader) refuses(t *testing.T, kind sheet.Kind, want error, texts ...string) {
	t.Helper()
	for _, text := range texts {
		if got, err := read(sheet.Cell{Kind: kind, Text: text}); got != "" || !errors.Is(err, want) {
			t.Errorf("%q = %q, %v; want %v", text, got, err, want)
		}
	}
}

func TestText(t *testing.T) {
	read := reader(Text)
	read.gives(t, sheet.Text, "von Müller", "von Mu\u0308ller", " von\u00A0Müller\u202F", "\uFEFFvon Mül\u00ADler\u200B", "von Müller\r\n")
	read.keeps(t, "", "'t Hooft", "=1+1", "#12", "Ãnhaia", "João", "JOÃO", "SÃO TOMÉ", "Ângela", "MATÚŠ", "KLÍŠ", "Weiß’", "Groß–Gerau", "Łukasz", "Åsa Šimić")
	read.gives(t, sheet.Text, "12a", "１２ａ")
	read.refuses(t, sheet.Text, errFormula, "#DIV/0!", "#NV", "#N/A", "#WERT!", "#NAME?", "########")
	read.refuses(t, sheet.Text, errLost, "M\uFFFDller")
	read.refuses(t, sheet.Number, errFraction, "1.5", "-1")
	read.refuses(t, sheet.Date, errDateCell, "2026-03-01")
	read.refuses(t, sheet.Bool, errBoolCell, "TRUE")
	for _, text := range []string{"MÃ¼ller", "StraÃŸe", "StraÃ\u009Fe", "Ã–zil", "RenÃ©", "Ã\u00A0", "Å\u0081ukasz", "Oâ€™Brien", "MuÌˆller", "MÃƒÂ¼ller"} {
		if _, err := Text(sheet.Cell{Kind: sheet.Text, Text: text}); err == nil || !strings.Contains(err.Error(), "decoded twice") {
			t.Errorf("%q: %v", text, err)
		}
	}
}

func TestBlankAndFold(t *testing.T) {
	if !Blank(sheet.Cell{Text: " \u00A0\u200B\t"}) || Blank(sheet.Cell{Text: " ü"}) {
		t.Error("Blank is wrong")
	}
	if got := Fold(" Straße\u00A0_Gu\u0308ltig-\nBis"); got != "strassegueltigbis" {
		t.Errorf("Fold = %q", got)
	}
}

func TestNumbers(t *testing.T) {
	iccsn, digits := reader(ICCSN), reader(Digits)
	iccsn.gives(t, sheet.Text, "80276881230000000001", "80276 88123 00000 00001", "80 276 881 230 000 000 001", "80-276-88123-0000000001", "'80276881230000000001", `="80276881230000000001"`)
	iccsn.refuses(t, sheet.Text, errRounded, "8,02769E+19", "8.027688123e+19", "8E+19", "80.276.881.230.000.000.000", "80276881230000000000,00")
	iccsn.refuses(t, sheet.Number, errRounded, "80276881230000000000", "1")
	reader(KVNR).gives(t, sheet.Text, "X110411675", "x110411675", "X 110 411 675", "'X110-411-675")
	digits.gives(t, sheet.Number, "109500969", "109500969")
	digits.gives(t, sheet.Text, "109500969", "109 500 969", "109.500.969", "109,500,969.00", "109500969.0", "1,09500969E+08", "’109500969")
	digits.refuses(t, sheet.Text, errRounded, "1,1E+08", "1E+08")
	digits.keeps(t, "", "-12", "1.5", "1,5", "12a")
}

func TestDates(t *testing.T) {
	read := reader(Date)
	read.gives(t, sheet.Text, "19250403",
		"3.4.1925", "03.04.1925", "3. 4. 1925", "1925-04-03", "1925-4-3", "1925/04/03", "1925.04.03", "19250403", "'19250403", "19250403.0",
		"03.04.1925 00:00", "1925-04-03 00:00:00.000", "1925-04-03T00:00:00Z", "1925-04-03T00:00:00+01:00", "1925-04-03 12:00:00 AM",
		"3. April 1925", "03-Apr-1925", "03APR1925", "April 3rd, 1925", "1925-Apr-03", "Freitag, 3. April 1925", "Fr, 03.04.1925")
	read.gives(t, sheet.Number, "19250403", "19250403")
	read.gives(t, sheet.Date, "19250403", "1925-04-03", "1925-04-03T12:00:00")
	read.gives(t, sheet.Text, "19800000", "19800000", "00.00.1980", "1980-00-00")
	read.gives(t, sheet.Text, "19800325", "25/03/1980", "3/25/1980", "25-03-1980", "25. Mrz. 1980", "25. MÄRZ 1980")
	read.refuses(t, sheet.Text, ErrShortYear, "03.04.25", "3/4/25", "25-04-03", "03-Apr-25")
	read.refuses(t, sheet.Text, ErrDayOrder, "03/04/1925", "3-4-1925", "00/04/1925", "4/3/1925 12:00:00 AM")
	read.refuses(t, sheet.Text, errSerial, "9225", "29221.0", "1980")
	read.refuses(t, sheet.Number, errSerial, "9225", "9225.5")
	read.refuses(t, sheet.Text, errZone, "1925-04-02T23:00:00Z")
	read.refuses(t, sheet.Text, errNoDate, ".4.1925", "April 1925", "04.1925", "3.4-1925", "3.4.925", "3. Foo 1925", "12:00")
}

func TestHouseNumbers(t *testing.T) {
	read := reader(HouseNumber)
	read.keeps(t, "12", "12 a", "1-3", "1/3", "12a-14b", "12/3/14", "1-3-5", "7 bis", "Haus 3", "3.1", "12 1/2")
	read.gives(t, sheet.Text, "12", "'12", "12.0", "12,00")
	read.refuses(t, sheet.Date, errHouseDate, "2026-03-01")
	read.refuses(t, sheet.Text, errHouseDate,
		"01. Mrz", "Mar-01", "1-Mar", "Dez 14", "01. Mär.", "1-Mar-26", "01.03.2026", "01.03.26", "01/03/26", "3/1/2026", "2026-03-01", "1:00 AM")
}
