package verify

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/tkpers/tkpers/internal/order/catalog"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/internal/sheet/table"
	"github.com/tkpers/tkpers/layout"
	"github.com/tkpers/tkpers/layout/vsd"
)

func updated(code string) layout.Card {
	category, _ := catalog.Lookup(code)
	_, after, _ := category.Apply(must(vsd.Parse(of(code, 1))), made.Year())
	return cardOf(number, after, made)
}

const firstRow, secondRow = "\n80276881230000000001", "\n80276881230000000002"

var listCases = map[string]struct {
	list string
	card layout.Card
	want expectation
}{
	"missing":              {"ICCSN,Kategorie" + firstRow + ",12" + secondRow + ",13", of("012", 1), expectation{listComplete, report.Fail, "0002 (row 3)"}},
	"virtual":              {"ICCSN,Kategorie" + firstRow + ",12" + secondRow + ",93", of("012", 1), expectation{listComplete, report.Pass, "virtual"}},
	"locked":               {"ICCSN,Nachname" + firstRow + ",Anders", locked(of("012", 1)), expectation{"list-data", report.NotChecked, "locked"}},
	"only numbers":         {"ICCSN" + firstRow, of("012", 1), expectation{"list-data", report.NotChecked, "no data"}},
	"typed date":           {"ICCSN,Geburtsdatum" + firstRow + ",1.1.1980", of("012", 1), expectation{"list-data", report.Pass, ""}},
	"empty cell":           {"ICCSN,Strasse" + firstRow + ",", of("030", 1), expectation{"list-data", report.Fail, "absent on the list"}},
	"other category":       {"ICCSN,Kategorie" + firstRow + ",13", of("012", 1), expectation{"list-data", report.Fail, `Kategorie is "012"`}},
	"against the category": {"ICCSN,DMP" + firstRow + ",5", of("030", 1), expectation{"list-data", report.Fail, `"3" on the card and "5"`}},
	"updated":              {"ICCSN,DMP" + firstRow + ",3", updated("030"), expectation{"list-data", report.Pass, "after the update"}},
	"moved":                {"ICCSN,Strasse,Hausnummer" + firstRow + ",Weg,1", updated("012"), expectation{"list-data", report.Pass, "after the update"}},
	"other town":           {"ICCSN,Ort" + firstRow + ",Ulm", of("010", 1), expectation{"list-data", report.Fail, "Ort"}},
	"from an unknown town": {"ICCSN,Ort" + firstRow + ",München", updated("014"), expectation{"list-data", report.Note, "lacks the columns"}},
	"not the move":         {"ICCSN,Strasse,Hausnummer" + firstRow + ",Pfad,1", of("012", 1), expectation{"list-data", report.Fail, "Strasse"}},
	"not listed":           {"ICCSN" + secondRow, of("012", 1), expectation{"listed", report.Fail, "not on the list"}},
}

func TestStackAgainstList(t *testing.T) {
	for name, c := range listCases {
		t.Run(name, func(t *testing.T) {
			path := filepath.Join(t.TempDir(), "list.csv")
			if err := os.WriteFile(path, []byte(c.list), 0o600); err != nil {
				t.Fatal(err)
			}
			d := must(newDelivery("tu"))
			d.physical, d.list = true, must(readList(table.Source{Path: path}, report.UI{}))
			d.add(report.Msg("card 1"), evidence{Card: c.card})
			c.want.in(t, allFindings(d.judge()))
		})
	}
}
