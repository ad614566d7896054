package annotate

import (
	"bytes"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"

	"github.com/tkpers/tkpers/internal/order"
	"github.com/tkpers/tkpers/internal/testenv"
)

const (
	cards  = "Karten"
	green  = "00FF00"
	header = "Vorname;Nachname;Geburtsdatum;Geschlecht;Beginn;Versichertenart;WOP"
)

var flags = order.Options{IssuerID: "00123", IK: "109500969", IssuerName: "Testkasse", KVNRPrefix: "X11"}

func must[T any](value T, err error) T {
	ok(err)
	return value
}

func ok(errs ...error) {
	if err := errors.Join(errs...); err != nil {
		panic(err)
	}
}

// usersBook has faults in D2 and G2, a warning in H1, and formats and notes of its own.
func usersBook(t *testing.T) string {
	f := excelize.NewFile()
	ok(f.SetSheetName("Sheet1", cards),
		f.SetSheetRow(cards, "A1", new(strings.Split(header+";Schuhgröße", ";"))),
		f.SetSheetRow(cards, "A2", &[]any{"Anna", "=1+1", 29252, "<Q&>", "1.1.2020", 1, 29252}),
		f.SetCellStyle(cards, "C2", "C2", must(f.NewStyle(&excelize.Style{NumFmt: 14}))),
		f.SetCellStyle(cards, "G2", "G2", must(f.NewStyle(&excelize.Style{
			NumFmt: 14, Fill: excelize.Fill{Type: "pattern", Pattern: 1, Color: []string{green}},
		}))),
		f.AddComment(cards, excelize.Comment{Cell: "A2", Author: "Eva", Text: "mine"}),
		f.AddComment(cards, excelize.Comment{Cell: "D2", Author: "Eva", Text: "ask <her>"}))
	must(f.NewSheet("Notizen"))
	path := filepath.Join(t.TempDir(), "order.xlsx")
	ok(f.SetCellStr("Notizen", "A1", "kept"), f.SaveAs(path))
	return path
}

// annotated writes a copy, and makes sure that it is the same order.
func annotated(t testing.TB, path string) *excelize.File {
	t.Helper()
	check := func(path string) order.Findings {
		var found order.Findings
		opened := must(order.Open(path, flags, &found))
		defer opened.Close()
		stated := order.NewStated(opened)
		for line, err := range opened.Lines() {
			var row order.Row
			faults, warnings := opened.Checker(nil).Check(must(line, err), &row)
			found.Add(faults...)
			found.Warn(warnings...)
			stated.Note(&row, &found)
		}
		if err := opened.Review(&found); err != nil {
			t.Fatal(err)
		}
		if !stated.Complete() {
			found.Warn(order.NoRegister)
		}
		return found
	}
	o := Options{Order: path, Copy: filepath.Join(t.TempDir(), "copy.xlsx")}
	before, found := must(os.ReadFile(path)), check(path)
	ok(Write(t.Context(), o, found))
	if !bytes.Equal(before, must(os.ReadFile(path))) {
		t.Error("the order has changed")
	}
	again := check(o.Copy)
	if filepath.Ext(path) == ".csv" {
		for i := range again.Faults {
			again.Faults[i].Sheet = ""
		}
	}
	if !reflect.DeepEqual(found.Faults, again.Faults) || len(found.Warnings) != len(again.Warnings) {
		t.Errorf("the order has %v, the copy %v", found, again)
	}
	return must(excelize.OpenFile(o.Copy))
}

func textOf(note excelize.Comment) string {
	text := note.Text
	for _, run := range note.Paragraph {
		text += run.Text
	}
	return text
}

// colourOf does without GetStyle, which gives no colours in a workbook without a theme.
func colourOf(book *excelize.File, cell string) string {
	format := book.Styles.CellXfs.Xf[must(book.GetCellStyle(cards, cell))]
	if fill := book.Styles.Fills.Fill[*format.FillID].PatternFill; fill.PatternType == "solid" {
		return fill.FgColor.RGB[len("FF"):]
	}
	return ""
}

// wantCells compares each cell's colour and note with the start of what is there.
func wantCells(t *testing.T, book *excelize.File, want map[string]string) {
	t.Helper()
	texts := map[string]string{}
	for _, note := range must(book.GetComments(cards)) {
		texts[note.Cell] += textOf(note)
	}
	for cell, start := range want {
		got := colourOf(book, cell) + "|" + texts[cell] + "|"
		if !strings.HasPrefix(got, start) {
			t.Errorf("%s is %q, want %q", cell, got, start)
		}
	}
}

func TestMarksComeAndGo(t *testing.T) {
	for name, save := range map[string]func(*testing.T, string) string{
		"excelize":    func(_ *testing.T, path string) string { return path },
		"LibreOffice": savedByLibreOffice,
	} {
		t.Run(name, func(t *testing.T) {
			book := annotated(t, usersBook(t))
			wantCells(t, book, map[string]string{
				"A2": "|mine|",
				"B2": "||",
				"D2": faultColour + "|ask <her>\n\ntkpers check:\nFault: ",
				"G2": faultColour + "|tkpers check:\nFault: the spreadsheet took this for a date",
				"H1": warningColour + "|tkpers check:\nWarning: ",
			})
			ok(book.SetCellStr(cards, "D2", "W"), book.SetCellStr(cards, "G2", "72"), book.SetCellStr(cards, "H1", "Titel"),
				book.SetCellStr(cards, "F2", "2"), book.Save())
			book = annotated(t, save(t, book.Path))
			wantCells(t, book, map[string]string{
				"A2": "|mine|", "D2": "|ask <her>|", "G2": green + "||", "H1": "||", "F2": faultColour + "|tkpers",
			})
			if got := must(book.GetCellValue("Notizen", "A1")); got != "kept" {
				t.Errorf("the other sheet has %q", got)
			}
			if list := fmt.Sprint(must(book.GetRows(listSheet))); strings.Count(list, "Fault: ") != 1 {
				t.Errorf("the list is %s", list)
			}
		})
	}
}

func savedByLibreOffice(t *testing.T, path string) string {
	dir := t.TempDir()
	testenv.Run(t, nil, "soffice", "-env:UserInstallation=file://"+filepath.ToSlash(t.TempDir()), "--headless", "--convert-to", "xlsx", "--outdir", dir, path)
	return filepath.Join(dir, filepath.Base(path))
}

func TestButtonsSurviveBesideNotes(t *testing.T) {
	book := must(excelize.OpenFile(usersBook(t)))
	ok(book.AddFormControl("Notizen", excelize.FormControl{Cell: "C3", Type: excelize.FormControlButton, Text: "Go"}), book.Save())
	book = annotated(t, book.Path)
	wantCells(t, book, map[string]string{"A2": "|mine|", "H1": warningColour + "|tkpers"})
	if a, b := must(book.GetFormControls(cards)), must(book.GetFormControls("Notizen")); len(a) != 0 || len(b) != 1 {
		t.Errorf("the sheets have the buttons %v and %v", a, b)
	}
}

func TestAFormulaKeepsItsEmptyResult(t *testing.T) {
	book := must(excelize.OpenFile(usersBook(t)))
	ok(book.SetCellStr(cards, "I1", "Titel"), book.SetCellFormula(cards, "I2", `IF(A2="","Dr.","")`), book.Save())
	wantCells(t, annotated(t, savedByLibreOffice(t, book.Path)), map[string]string{"I2": "||"})
}

func csvOrder(t testing.TB, text string) string {
	path := filepath.Join(t.TempDir(), "order.csv")
	ok(os.WriteFile(path, []byte(text), 0o600))
	return path
}

func TestACSVOrderKeepsItsRows(t *testing.T) {
	book := annotated(t, csvOrder(t, "\n"+strings.TrimSuffix(header, ";WOP")+"\n\nAnna;'=1+1;1.2.1980;Q;1.1.2020;1\n"))
	wantCells(t, book, map[string]string{"D4": faultColour + "|tkpers check:\nFault: ", "B4": "||"})
	if shown := book.GetSheetName(book.GetActiveSheetIndex()); !strings.Contains(must(book.GetCellValue(shown, "A1")), "add the column WOP") {
		t.Errorf("the workbook opens with %s, which does not begin with the missing column", shown)
	}
}

func TestNoFileIsReplaced(t *testing.T) {
	path := usersBook(t)
	if err := Write(t.Context(), Options{Order: path, Copy: path}, order.Findings{}); !errors.Is(err, fs.ErrExist) {
		t.Errorf("got %v", err)
	}
}

func TestPastTheNotesCellsAreColouredAndListed(t *testing.T) {
	book := annotated(t, csvOrder(t, header+strings.Repeat("\nAnna;Probe;x;Q;x;2;00", maxNotes/5+1)))
	last := fmt.Sprint(maxNotes/5 + 1)
	wantCells(t, book, map[string]string{"G" + last: faultColour + "|tkpers", fmt.Sprint("G", maxNotes/5+2): faultColour + "||"})
	if lines := must(book.GetRows(listSheet)); len(slices.Concat(lines...)) < maxNotes+5 {
		t.Errorf("%d lines", len(lines))
	}
}
