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

func TestStackAgainstList(t *testing.T) {
	const first, second = "\n80276881230000000001", "\n80276881230000000002"
	for name, c := range map[string]struct {
		list string
		card layout.Card
		want expectation
	}{
		"missing":              {"ICCSN,Kategorie" + first + ",12" + second + ",13", of("012", 1), expectation{listComplete, report.Fail, "0002 (row 3)"}},
		"virtual":              {"ICCSN,Kategorie" + first + ",12" + second + ",93", of("012", 1), expectation{listComplete, report.Pass, "virtual"}},
		"locked":               {"ICCSN,Nachname" + first + ",Anders", locked(of("012", 1)), expectation{"list-data", report.NotChecked, "locked"}},
		"only numbers":         {"ICCSN" + first, of("012", 1), expectation{"list-data", report.NotChecked, "no data"}},
		"typed date":           {"ICCSN,Geburtsdatum" + first + ",1.1.1980", of("012", 1), expectation{"list-data", report.Pass, ""}},
		"empty cell":           {"ICCSN,Strasse" + first + ",", of("030", 1), expectation{"list-data", report.Fail, "absent on the list"}},
		"other category":       {"ICCSN,Kategorie" + first + ",13", of("012", 1), expectation{"list-data", report.Fail, `Kategorie is "012"`}},
		"against the category": {"ICCSN,DMP" + first + ",5", of("030", 1), expectation{"list-data", report.Fail, `"3" on the card and "5"`}},
		"updated":              {"ICCSN,DMP" + first + ",3", updated("030"), expectation{"list-data", report.Pass, "after the update"}},
		"moved":                {"ICCSN,Strasse,Hausnummer" + first + ",Weg,1", updated("012"), expectation{"list-data", report.Pass, "after the update"}},
		"not the move":         {"ICCSN,Strasse,Hausnummer" + first + ",Pfad,1", of("012", 1), expectation{"list-data", report.Fail, "Strasse"}},
	} {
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
