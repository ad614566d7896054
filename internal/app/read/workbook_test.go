package read

import (
	"bytes"
	"context"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/xuri/excelize/v2"

	"github.com/tkpers/tkpers/iccsn"
	"github.com/tkpers/tkpers/internal/order"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/layout"
	"github.com/tkpers/tkpers/layout/vsd"
)

func card(serial uint64, unread ...layout.Name) *Card {
	c := &Card{ICCSN: must(iccsn.New("88123", serial)), Unread: unread, VSD: vsd.Data{
		KVNR: "X110411675", Vorname: "=Jördis", Nachname: "Probe", Geburtsdatum: "19800100", Geschlecht: "W", PLZ: "04178", Ort: "Leipzig",
		Land: "D", Beginn: "20200101", IK: "109500969", KostentraegerName: "Test GKV-SV", Versichertenart: "1", WOP: "98",
	}}
	if unread == nil {
		c.VSD.Zuzahlungsstatus, c.VSD.DMP = "0", "3"
	}
	return c
}

func add(path string, card *Card) (order.Placement, error) {
	documents, _ := profileOf(card)
	return Options{Workbook: path}.add(context.Background(), card, documents, nil)
}

// check returns an order's rows and their faults.
func check(t *testing.T, path string) (rows []order.Row, faults []report.Fault) {
	t.Helper()
	o := must(order.Open(path, order.Options{}, new(order.Findings)))
	defer o.Close()
	for line, err := range o.Lines() {
		var row order.Row
		found, _ := o.Checker(nil).Check(must(line, err), &row)
		rows, faults = append(rows, row), append(faults, found...)
	}
	return rows, faults
}

// workbook saves rows from A1, after prepare.
func workbook(t *testing.T, prepare func(*excelize.File) error, rows ...[]string) string {
	t.Helper()
	book, path := excelize.NewFile(), filepath.Join(t.TempDir(), "stack.xlsx")
	for i, row := range rows {
		must(0, book.SetSheetRow("Sheet1", must(excelize.JoinCellName("A", i+1)), &row))
	}
	if prepare != nil {
		must(0, prepare(book))
	}
	return must(path, book.SaveAs(path))
}

func TestUnreadCellsAreRefusedUntilRead(t *testing.T) {
	path := filepath.Join(t.TempDir(), "stack.xlsx")
	placed := must(add(path, card(1, layout.GVD)))
	_, faults := check(t, path)
	for _, column := range placed.Unread {
		if !slices.ContainsFunc(faults, func(f report.Fault) bool { return string(f.Column) == column && f.Value == order.Unread }) {
			t.Errorf("%s is not refused: %v", column, faults)
		}
	}
	if len(faults) != 10 {
		t.Errorf("got %v, want a fault for each element of the GVD", faults)
	}

	again := card(1)
	again.VSD.Nachname = "Anders"
	placed = must(add(path, again))
	rows, faults := check(t, path)
	if len(rows) != 1 || rows[0].VSD != card(1).VSD || faults != nil || !slices.Equal(placed.Kept, []string{"Nachname"}) || placed.Unread != nil {
		t.Errorf("got %+v, %v, %+v", rows, faults, placed)
	}
}

func TestAWorkbookKeepsWhatItHolds(t *testing.T) {
	waiting := card(2).ICCSN.String()
	path := workbook(t, func(book *excelize.File) error {
		must(book.NewSheet("Notizen"))
		return book.SetCellFormula("Notizen", "B2", "1+1")
	}, []string{"Stack of May"}, []string{"Last name", "Shelf", "Card number"}, []string{"", "B7", waiting})
	for serial, row := range []int{4, 5, 3} {
		if placed := must(add(path, card(uint64(serial)))); placed.Row != row || placed.Known {
			t.Errorf("card %d: %+v, want row %d", serial, placed, row)
		}
	}
	if rows, faults := check(t, path); len(rows) != 3 || faults != nil || rows[0].ICCSN != waiting || rows[0].VSD != card(2).VSD {
		t.Errorf("got %+v, %v", rows, faults)
	}
	book := must(excelize.OpenFile(path))
	defer book.Close()
	if must(book.GetCellFormula("Notizen", "B2")) != "1+1" || must(book.GetCellValue("Sheet1", "B3")) != "B7" {
		t.Error("the workbook lost a cell")
	}
}

func TestReadersShareAWorkbook(t *testing.T) {
	path := workbook(t, nil)
	var group sync.WaitGroup
	for serial := range uint64(6) {
		group.Go(func() { must(add(path, card(serial))) })
	}
	group.Wait()
	if rows, _ := check(t, path); len(rows) != 6 || len(must(os.ReadDir(filepath.Dir(path)))) != 1 {
		t.Errorf("got %d rows, beside %v", len(rows), must(os.ReadDir(filepath.Dir(path))))
	}
}

func TestARefusalLeavesTheFile(t *testing.T) {
	header := []string{"ICCSN", "Nachname"}
	open := workbook(t, nil, header)
	must(0, os.WriteFile(filepath.Join(filepath.Dir(open), "~$stack.xlsx"), nil, 0o600))
	text := filepath.Join(t.TempDir(), "text.xlsx")
	must(0, os.WriteFile(text, []byte("ICCSN,Nachname\n"), 0o600))
	issued := card(1)
	issued.ICCSN = must(iccsn.New("00123", 1))
	for want, test := range map[string]struct {
		path string
		card *Card
	}{
		"Card-G2-A_3540":        {workbook(t, nil, header), issued},
		"gives no ICCSN":        {workbook(t, nil, header), &Card{}},
		"open in a spreadsheet": {open, card(1)},
		"not a workbook":        {text, card(1)},
		"is not an order":       {workbook(t, nil, []string{"Month", "Rent"}), card(1)},
		"merged cells A1:A2":    {workbook(t, func(b *excelize.File) error { return b.MergeCell("Sheet1", "A1", "A2") }, header), card(1)},
	} {
		before := must(os.ReadFile(test.path))
		if _, err := add(test.path, test.card); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
		if !bytes.Equal(before, must(os.ReadFile(test.path))) {
			t.Errorf("%s: the file changed", want)
		}
	}
}
