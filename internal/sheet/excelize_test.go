package sheet

import (
	"bytes"
	"slices"
	"testing"
	"time"

	"github.com/xuri/excelize/v2"
)

const firstSheet = "Sheet1"

func saved(t *testing.T, f *excelize.File, o ...excelize.Options) []byte {
	t.Helper()
	var buf bytes.Buffer
	must(t, f.Write(&buf, o...), f.Close())
	return buf.Bytes()
}

func TestReadsWhatExcelizeWrites(t *testing.T) {
	for _, date1904 := range []bool{false, true} {
		f := excelize.NewFile()
		must(t,
			f.SetWorkbookProps(&excelize.WorkbookPropsOptions{Date1904: &date1904}),
			f.SetCellStr(firstSheet, "A2", " Müßig <&> "),
			f.SetCellRichText(firstSheet, "C2", []excelize.RichTextRun{{Text: "Œu", Font: &excelize.Font{Bold: true}}, {Text: "vre"}}),
			f.SetCellInt(firstSheet, "A5", 109500969),
			f.SetCellFloat(firstSheet, "B5", 0.25, -1, 64),
			f.SetCellBool(firstSheet, "C5", true),
			f.SetCellValue(firstSheet, "D5", time.Date(1925, 4, 3, 0, 0, 0, 0, time.UTC)),
			f.SetCellValue(firstSheet, "E5", time.Date(2024, 2, 29, 23, 59, 59, 0, time.UTC)))
		wantRows(t, saved(t, f), texts(2, " Müßig <&> ", "", "Œuvre"), Row{Number: 5, Cells: []Cell{
			{Number, "109500969"}, {Number, "0.25"}, {Bool, "TRUE"}, {Date, "1925-04-03"}, {Date, "2024-02-29T23:59:59"}}})
	}
}

func TestSheetsComeInTheOrderOfTheirTabs(t *testing.T) {
	f := excelize.NewFile()
	_, err := f.NewSheet("Karten & Co")
	must(t, err, f.SetCellStr("Karten & Co", "A1", "a"), f.MoveSheet("Karten & Co", firstSheet))
	file := saved(t, f)
	b, err := Open("-", Options{Stdin: bytes.NewReader(file)})
	must(t, err)
	if got := b.Sheets(); !slices.Equal(got, []string{"Karten & Co", firstSheet}) {
		t.Errorf("got %q", got)
	}
	must(t, b.Close())
	wantRows(t, file, texts(1, "a"))
}

func TestWorkbookWithPassword(t *testing.T) {
	_, err := readAll(saved(t, excelize.NewFile(), excelize.Options{Password: "test"}))
	wantError(t, err, "a workbook with a password")
}

func TestDaysAgreeWithExcelize(t *testing.T) {
	for _, date1904 := range []bool{false, true} {
		for day := 62.0; day < 80000; day++ {
			want, err := excelize.ExcelDateToTime(day, date1904)
			if got := serialDateCell(day, date1904); err != nil || got != (Cell{Date, want.Format(time.DateOnly)}) {
				t.Fatalf("day %v (1904: %v): got %v, want %v, %v", day, date1904, got, want, err)
			}
		}
	}
}

func TestColumnNamesAgreeWithExcelize(t *testing.T) {
	for i := range maxColumns {
		want, err := excelize.CoordinatesToCellName(i+1, 7)
		column, row, ok := parseCellName(want)
		must(t, err)
		if got := cellName(i, 7); got != want {
			t.Fatalf("column %d of row 7 is %s, want %s", i, got, want)
		}
		if !ok || column != i || row != 7 {
			t.Fatalf("column %d: got %s and %d, want %s, %v", i, cellName(i, 7), column, want, err)
		}
	}
}
