package order

import (
	"strings"
	"testing"

	"github.com/tkpers/tkpers/internal/sheet"
	"github.com/tkpers/tkpers/internal/sheet/table"
	"github.com/tkpers/tkpers/layout/vsd"
)

func TestColumnValues(t *testing.T) {
	for column, cases := range map[string]map[string]string{
		"ICCSN":             {"'80276 88123 00000 00001": "80276881230000000001"},
		"KVNR":              {"x 110 411 675": "X110411675"},
		"IK":                {"109 500 969": "109500969", "'109500969": "109500969"},
		"Kategorie":         {"12": "012", "'012": "012"},
		"CAN":               {"1234": "001234", "1 234": "001234", "123 456": "123456", "123 45": "12345"},
		"SelektivArt":       {"10": "0010"},
		"Nachname":          {"'t Hooft": "'t Hooft", "Mu\u0308ller\u00A0": "Müller"},
		"Geburtsdatum":      {"'3.4.1925": "19250403"},
		"PLZ":               {"'01067": "01067", "00-950": "00-950"},
		"Hausnummer":        {"'1-3": "1-3"},
		"Geschlecht":        {"weiblich": "W", "w": "W", "Female": "W", "f": "W", "MÄNNLICH": "M", "maennlich": "M", "divers": "D", "Q": "Q"},
		"Versichertenart":   {"Mitglied": "1", "Rentner": "5", "family": "3", "01": "1", "1.0": "1", "3 - Familienversicherter": "3", "-1": "-1"},
		"WOP":               {"1": "01", "Hamburg": "02", "baden württemberg": "52", "Bavaria": "71", "1 7": "1 7"},
		"Zuzahlungsstatus":  {"ja": "1", "Nein": "0", "WAHR": "1", "false": "0", "befreit": "1", "nicht befreit": "0", "00": "0"},
		"DMP":               {"01": "1", "COPD": "6", "3/5": "3/5", "3-5": "3-5", "Diabetes": "Diabetes"},
		"SelektivAerztlich": {"ja": "1", "liegt nicht vor": "0", "not used": "9"},
		"Land":              {"DE": "D", "de": "D", "d": "D", "Deutschland": "D", "AT": "A", "Österreich": "A", "FR": "FR", "ES": "ES", "TUR": "TUR"},
		"KostentraegerLand": {"DEU": "D"},
	} {
		for text, want := range cases {
			if got, err := columnsByHeader()[table.Fold(column)].value(sheet.Cell{Kind: sheet.Text, Text: text}); got != want || err != nil {
				t.Errorf("%s %q = %q, %v; want %q", column, text, got, err, want)
			}
		}
	}
	if got, err := code(vsd.Zuzahlungsstatus, sheet.Cell{Kind: sheet.Bool, Text: "TRUE"}); got != "1" || err != nil {
		t.Errorf("a truth value = %q, %v", got, err)
	}
}

func TestOnlyGermanPostcodesArePadded(t *testing.T) {
	for _, test := range [][3]string{
		{"1067", "D", "01067"}, {"1067", "", "01067"}, {"1067.0", "", "01067"}, {"1 067", "D", "01067"}, {"10.115", "D", "10115"},
		{"1010", "A", "1010"}, {"106", "D", "106"}, {"0106", "D", "0106"},
	} {
		if got := postcode(test[0], test[1]); got != test[2] {
			t.Errorf("%s in %q = %s, want %s", test[0], test[1], got, test[2])
		}
	}
}

func TestEveryWordFindsItsCode(t *testing.T) {
	used := map[string]bool{}
	for _, e := range vsd.Elements() {
		for _, c := range e.Codes() {
			used[c.Meaning] = true
			for _, word := range append([]string{c.Value, c.Meaning}, synonyms[c.Meaning]...) {
				if got, _ := code(e, sheet.Cell{Kind: sheet.Text, Text: strings.ToUpper(word)}); got != c.Value {
					t.Errorf("%v %q = %q, want %s", e, word, got, c.Value)
				}
			}
		}
	}
	for meaning := range synonyms {
		if !used[meaning] {
			t.Errorf("no code means %q", meaning)
		}
	}
}

func TestCleanCellsAllocateNothing(t *testing.T) {
	for column, text := range map[string]string{
		"ICCSN": "80276881230000000001", "KVNR": "X110411675", "IK": "109500969", "Strasse": "Große Straße", "Nachname": "Müller",
		"Geburtsdatum": "19250403", "Geschlecht": "W", "WOP": "01", "Land": "D", "PLZ": "01067", "Hausnummer": "12-14 a", "CAN": "001234",
	} {
		c, in := columnsByHeader()[table.Fold(column)], sheet.Cell{Kind: sheet.Text, Text: text}
		if n := testing.AllocsPerRun(10, func() { _, _ = c.value(in) }); n > 0 {
			t.Errorf("%s %q takes %v allocations", column, text, n)
		}
	}
}
