package draft

import (
	"bytes"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"

	"github.com/tkpers/tkpers/internal/app/build"
	"github.com/tkpers/tkpers/internal/batch"
	"github.com/tkpers/tkpers/internal/order"
	"github.com/tkpers/tkpers/internal/order/catalog"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/internal/sheet"
	"github.com/tkpers/tkpers/internal/testenv"
	"github.com/tkpers/tkpers/layout/vsd"
)

var flags = order.Options{IssuerID: "00123", IK: "109500969", IssuerName: "Testkasse", KVNRPrefix: "A0101", Time: "2026-01-31T12:00:00Z"}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// validations returns a sheet's validations by their first cell.
func validations(book *excelize.File, name string) map[string]*excelize.DataValidation {
	byCell := map[string]*excelize.DataValidation{}
	for _, v := range must(book.GetDataValidations(name)) {
		first, _, _ := strings.Cut(v.Sqref, ":")
		byCell[first] = v
	}
	return byCell
}

func TestTheWorkbookGuides(t *testing.T) {
	path := filepath.Join(t.TempDir(), "order.xlsx")
	cards, _ := sheets(t, Options{Path: path})
	book := must(excelize.OpenFile(path))
	defer book.Close()
	help, lists := validations(book, "Karten"), map[string]string{}
	var required []string
	for i, name := range cards[0] {
		letter := sheet.ColumnName(i)
		v := help[letter+"2"]
		if v == nil || *v.Prompt == "" || must(book.GetStyle(must(book.GetCellStyle("Karten", letter+"5000")))).NumFmt != 49 {
			t.Fatalf("%s has no hint, or is not text", name)
		}
		if lists[name] = v.Formula1; v.ShowErrorMessage && *v.ErrorStyle != "warning" {
			t.Errorf("the list of %s forbids the words for its codes", name)
		}
		if must(book.GetStyle(must(book.GetCellStyle("Karten", letter+"1")))).Fill.Pattern != 0 {
			required = append(required, name)
		}
	}
	if want := []string{"Vorname", "Nachname", "Geburtsdatum", "Geschlecht", "Beginn", "Versichertenart", "WOP"}; !slices.Equal(required, want) {
		t.Errorf("required: %q", required)
	}
	lists["variant"] = validations(book, "Einstellungen")["B7"].Formula1
	for name, want := range map[string]string{
		"Geschlecht": `"M,W,X,D"`, "WOP": `"01,02,03,17,`, "Kategorie": "Codes!$B$2:$B$67", "DMP": `,58"`, "variant": `"gematik,atos,gd,gd-mk128"`,
	} {
		if !strings.Contains(lists[name], want) {
			t.Errorf("the list of %s is %s", name, lists[name])
		}
	}
	if !slices.ContainsFunc(must(book.GetRows("Codes")), func(row []string) bool { return slices.Equal(row, []string{"WOP", "72", "Berlin"}) }) {
		t.Error("the sheet Codes does not explain the WOP")
	}
}

func builtFrom(t *testing.T, o build.Options) *batch.Batch {
	t.Helper()
	o.Dir = filepath.Join(t.TempDir(), "batch")
	if result, err := build.Run(t.Context(), o, report.UI{}); err != nil || len(result.Faults) > 0 {
		t.Fatal(err, result.Faults)
	}
	return must(batch.Open(o.Dir))
}

func TestLibreOfficeKeepsTheOrder(t *testing.T) {
	t.Chdir(t.TempDir()) // each folder gets its own register
	path, saved := "order.xlsx", t.TempDir()
	sheets(t, Options{Path: path, Set: catalog.All(), Settings: flags})
	testenv.Run(t, nil, "soffice", "-env:UserInstallation=file://"+filepath.ToSlash(t.TempDir()), "--headless", "--convert-to", "xlsx", "--outdir", saved, path)
	cards := func(path string) []byte {
		return must(os.ReadFile(builtFrom(t, build.Options{Order: path, NoPDF: true}).Path(batch.CardsFile)))
	}
	if !bytes.Equal(cards(path), cards(filepath.Join(saved, "order.xlsx"))) {
		t.Error("the saved order gives other cards")
	}
}

func TestANameNeverBecomesAFormula(t *testing.T) {
	var csv bytes.Buffer
	out, names := must(order.NewCSVDraft(&csv)), []string{"=1+1", "@x", "-y", "+z"}
	for _, name := range names {
		row := order.Row{VSD: vsd.Data{
			Vorname: "Anna", Nachname: name, Geburtsdatum: "19800201", Geschlecht: "W", Beginn: "20200101", Versichertenart: "1", WOP: "72",
		}}
		if err := out.Add(&row); err != nil {
			t.Fatal(err)
		}
	}
	if err := out.Close(); err != nil || strings.Count(csv.String(), ";'") != len(names) {
		t.Fatalf("%v in %s", err, &csv)
	}
	path := filepath.Join(t.TempDir(), "order.csv")
	if err := os.WriteFile(path, csv.Bytes(), 0o600); err != nil {
		t.Fatal(err)
	}
	first := builtFrom(t, build.Options{Order: path, Settings: flags})
	again := builtFrom(t, build.Options{Order: first.Path(batch.OrderFile), NoPDF: true})
	var got []string
	for record, err := range again.Records() {
		got = append(got, must(vsd.Parse(must(record, err).Card(again.Settings.Generation))).Nachname)
	}
	if !slices.Equal(got, names) {
		t.Errorf("the cards have %q", got)
	}
	list := must(excelize.OpenFile(first.Path(batch.OrderFile)))
	defer list.Close()
	printed := testenv.Run(t, nil, "pdftotext", must(filepath.Glob(first.Path("*.pdf")))[0], "-")
	column := sheet.ColumnName(slices.Index(must(list.GetRows("Karten"))[0], "Nachname"))
	for i, name := range names {
		cell := column + strconv.Itoa(i+2)
		if must(list.GetCellValue("Karten", cell)) != name || must(list.GetCellFormula("Karten", cell)) != "" {
			t.Errorf("%s is not the text of %s", name, cell)
		}
		if !bytes.Contains(printed, []byte("Anna "+name)) {
			t.Errorf("%s is not on the fronts: %q", name, printed)
		}
	}
}
