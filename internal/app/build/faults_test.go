package build

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"

	"github.com/tkpers/tkpers/internal/order"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/layout/vsd"
)

// settingNames words each setting as the terminal does.
var settingNames = func() *report.Wording {
	names := report.Phrases{}
	for _, s := range order.Settings() {
		names[s.Option] = report.Phrase("--" + s.Name)
	}
	return report.NewWording(names)
}()

func wantFaults(t *testing.T, path string, flags order.Options, want ...string) {
	t.Helper()
	var got []string
	for _, f := range must(Check(t.Context(), Options{Order: path, Settings: flags}, report.UI{})).Faults {
		got = append(got, fmt.Sprintf("%s!%s%d %s %s", f.Sheet, f.Letter, f.Row, f.In(settingNames).Column, f.Kind))
	}
	if !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}

// workbook writes sheets with excelize, so that the cells have its types.
func workbook(t *testing.T, cards, settings [][]any) string {
	t.Helper()
	book := excelize.NewFile()
	defer book.Close()
	for name, rows := range map[string][][]any{"Karten": cards, "Einstellungen": settings} {
		must(book.NewSheet(name))
		for i, row := range rows {
			if err := book.SetSheetRow(name, fmt.Sprint("A", i+1), &row); err != nil {
				t.Fatal(err)
			}
		}
	}
	path := filepath.Join(t.TempDir(), "order.xlsx")
	if err := book.SaveAs(path); err != nil {
		t.Fatal(err)
	}
	return path
}

var typedCards = [][]any{
	{"First name", "Surname", "Date of birth", "Sex", "Start", "Versichertenart", "WOP", "PLZ", "Ort", "ICCSN"},
	{"Anna", "Probe", 19800000, "W", "01.01.2020", 1, 1, 1067, "Dresden"},
}

func TestWorkbookSettingsYieldToFlags(t *testing.T) {
	path := workbook(t, typedCards, [][]any{
		{"Setting", "Value"}, {"issuer-id", 123}, {"--ik", 109500969}, {"Issuer name", "Blatt"},
		{"kvnr-prefix", "no prefix"}, {"no-gvd-copy", true}, {"variant"},
	})
	b, _ := built(t, path, order.Options{KVNRPrefix: "A12"})
	d := must(vsd.Parse(cardsOf(b)[0]))
	got := fmt.Sprintln(b.Settings.IssuerID, b.Settings.NoGVDCopy, d.KVNR[:3], d.IK, d.KostentraegerName, d.WOP, d.PLZ, d.Land)
	if want := "00123 true A12 109500969 Blatt 01 01067 D\n"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestWorkbookFaults(t *testing.T) {
	cards := [][]any{typedCards[0], append(slices.Clone(typedCards[1]), 80276881230000000001.0)}
	path := workbook(t, cards, [][]any{{"ik", 109500968}, {"derivation", "atos"}, {"issuer-name", "A"}, {"issuer-name", "B"}})
	wantFaults(t, path, order.Options{},
		"Einstellungen!A2  setting", "Einstellungen!B4 --issuer-name setting", "Einstellungen!B1 --ik setting",
		"Karten!2 --kvnr-prefix missing-setting", "Karten!J2 ICCSN cell")
}

func TestHeaderFaults(t *testing.T) {
	wantFaults(t, orderFile(t, header), flags, "!0  sheet")
	wantFaults(t, orderFile(t, person, person), flags, "!1  sheet")
	wantFaults(t, orderFile(t, header+";Surname", person+";B"), flags, "!H1 Nachname column")
	short := strings.TrimSuffix(person, ";72")
	wantFaults(t, orderFile(t, strings.TrimSuffix(header, ";WOP"), short, short), flags, "!2 WOP missing-column")
}
