package build

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"

	"github.com/tkpers/tkpers/internal/batch"
	"github.com/tkpers/tkpers/internal/order"
	"github.com/tkpers/tkpers/internal/report"
)

// ownRow returns an order of one person in Dresden, with cells such as
// "Kategorie=012" added or replaced.
func ownRow(t *testing.T, cells string) string {
	names := strings.Split(header+";Strasse;Hausnummer;PLZ;Ort", ";")
	values := strings.Split("Anna;Probe;01.02.1980;W;01.01.2020;1;98;Altweg;7;01067;Dresden", ";")
	for cell := range strings.FieldsSeq(cells) {
		name, value, _ := strings.Cut(cell, "=")
		if i := slices.Index(names, name); i >= 0 {
			values[i] = value
		} else {
			names, values = append(names, name), append(values, value)
		}
	}
	return orderFile(t, strings.Join(names, ";"), strings.Join(values, ";"))
}

const noAddress = " Strasse= Hausnummer= PLZ= Ort="

func TestARowThatContradictsItsCategoryIsAFault(t *testing.T) {
	for cells, want := range map[string]string{
		"Kategorie=030 DMP=5":                       `DMP, "5": category 030 starts with DMP 3, but the row has 5`,
		"Kategorie=028 DMP=1":                       `DMP, "1": category 028 starts without DMP, but the row has 1`,
		"Kategorie=42":                              `"1": category 042 starts with Versichertenart 3, but the row has 1`,
		"Kategorie=025 Zuzahlungsstatus=0":          "category 025 starts with Zuzahlungsstatus 1, but the row has 0",
		"Kategorie=067 Ende=31.12.2029":             "category 067 starts with Ende 20301231, but the row has 20291231",
		"Kategorie=064 Beginn=01.01.2031":           "category 064 sets Ende to 20301231, which is before Beginn (20310101)",
		"Kategorie=067 Beginn=01.01.2031":           "category 067 sets Ende to 20301231, which is before Beginn (20310101)",
		"Kategorie=014 WOP=71 PLZ=10117 Ort=Berlin": `Ort, "Berlin": category 014 moves to another town of the same WOP`,
		"Kategorie=014 WOP=72 PLZ=10117 Ort=Berlin": `WOP, "72": category 014 moves to another town of the same WOP`,
		"Kategorie=092 WOP=2 PLZ=20095 Ort=Hamburg": `WOP, "02": category 092 moves to another town of the same WOP`,
		"Kategorie=015 Land=A":                      `Land, "A": category 015 moves within Germany`,
		"Kategorie=012" + noAddress:                 "category 012 changes the street address, but the row has none",
		"Kategorie=017 Hausnummer=":                 "category 017 corrects Hausnummer, but the row has none",
		"Kategorie=080":                             `Vorname, "Anna": category 080 has a Vorname of one character`,
		"Kategorie=081 Land=IRL":                    `PLZ, "01067": category 081 starts without PLZ`,
		"Kategorie=081 Land=D PLZ=":                 `Land, "D": category 081 has a country without postcodes`,
		"Kategorie=011":                             `Kategorie, "011": there is no such category`,

		"Kategorie=070 Postfach=12 PostfachPLZ=01067 PostfachOrt=Dresden": `Postfach, "12": category 070 starts without Postfach`,
	} {
		result := must(Check(t.Context(), Options{Order: ownRow(t, cells), Settings: setFlags}, report.UI{}))
		if got := fmt.Sprint(result.Faults); !strings.Contains(got, want) {
			t.Errorf("%s: got %s, want %s", cells, got, want)
		}
	}
}

func sheetOf(t *testing.T, b *batch.Batch, name string) [][]string {
	book := must(excelize.OpenFile(b.Path(batch.OrderFile)))
	rows := must(book.GetRows(name))
	if err := book.Close(); err != nil {
		t.Fatal(err)
	}
	return rows
}

func TestARowKeepsItsOwnValues(t *testing.T) {
	for _, cells := range []string{
		"Kategorie=080 Vorname=Ö",
		"Kategorie=081 PLZ= Ort=Dubai Land=UAE",
		"Kategorie=013 Postfach=12 PostfachPLZ=04109 PostfachOrt=Leipzig",
		"Kategorie=013" + noAddress,
		"Kategorie=057 AbrechnenderIK=109999028 AbrechnenderName=Eigene",
		"Kategorie=059 KostenerstattungStationaer=1",
		"Kategorie=019 PLZ=1010 Ort=Wien Land=A",
		"Kategorie=020 Ort=" + strings.Repeat("a", 34) + "-Mitte",
		"Kategorie=010 Ort=" + strings.Repeat("a", 37) + "àîÿ",
	} {
		first, _ := built(t, ownRow(t, cells), setFlags)
		again, _ := built(t, first.Path(batch.OrderFile), order.Options{})
		wantSameCards(t, first, again)
		r := recordsOf(again)[0]
		before, after := factsOf(r, r.State), factsOf(r, r.After())
		for _, cell := range strings.Fields(cells)[1:] {
			if name, value, _ := strings.Cut(cell, "="); before[name] != value {
				t.Errorf("%s: %s is %q", cells, name, before[name])
			}
		}
		if r.Category == "020" || r.Category == "010" {
			if before["Ort"] == after["Ort"] {
				t.Errorf("%s: Ort stays", cells)
			}
		}
	}
}

func TestALaterTimeRedatesAStatedValue(t *testing.T) {
	first, _ := built(t, ownRow(t, "Kategorie=67 Ende=31.12.2030"), setFlags)
	later, _ := built(t, first.Path(batch.OrderFile), order.Options{Time: "2035-06-01T00:00:00Z"})
	r := recordsOf(later)[0]
	if before, after := dataOf(r.State).Ende, dataOf(r.After()).Ende; before != "20341231" || after != "20351231" {
		t.Errorf("Ende goes from %s to %s", before, after)
	}
}

func TestTheSheetOfChangesAgreesWithTheCards(t *testing.T) {
	b := wholeSet(t)
	rows := sheetOf(t, b, "Änderungen")
	var got, want []string
	for _, row := range rows[1:] {
		got = append(got, strings.Join(row, "|"))
	}
	lock := map[string]string{"true": "locked", "false": "unlocked"}
	demand := map[string]string{
		"082": "valid from 2032-01-01 until 2032-12-31", "083": "valid until 2030-12-31", "084": "valid until 2030-09-30", "085": "revoked",
	}
	for _, r := range recordsOf(b) {
		add := func(element, before, after string) {
			want = append(want, strings.Join([]string{r.ICCSN.String(), string(r.KVNR), r.Category, element, before, after}, "|"))
		}
		before, after := factsOf(r, r.State), factsOf(r, r.After())
		for name := range before {
			switch {
			case before[name] == after[name]:
			case name == "locked":
				add("DF.HCA", lock[before[name]], lock[after[name]])
			default:
				add(name, before[name], after[name])
			}
		}
		if words, ok := demand[r.Category]; ok {
			add("AUT certificate", words, words)
		}
	}
	slices.Sort(got)
	slices.Sort(want)
	if !slices.Equal(got, want) {
		t.Errorf("got\n%s\nwant\n%s", strings.Join(got, "\n"), strings.Join(want, "\n"))
	}
}
