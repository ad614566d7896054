package table_test

import (
	"errors"
	"io"
	"slices"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"

	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/internal/sheet"
	"github.com/tkpers/tkpers/internal/sheet/table"
)

func readList(t *testing.T, file io.Reader) (rows int, warnings []string, err error) {
	t.Helper()
	source := table.Source{Path: "-", Options: sheet.Options{Stdin: file}, Warn: func(w report.Message) { warnings = append(warnings, w.String()) }}
	err = source.ReadList(t.Context(), func(sheet.Cell) error { rows++; return nil }, table.ICCSNHeaders)
	return rows, warnings, err
}

func TestOnlyRowsOfDataCountForTheLimit(t *testing.T) {
	full := "Title\nICCSN;\n" + strings.Repeat("1\n", sheet.MaxRows) + ";\n \n"
	if rows, _, err := readList(t, strings.NewReader(full)); rows != sheet.MaxRows || err != nil {
		t.Errorf("a full table: %d rows, %v", rows, err)
	}
	if _, _, err := readList(t, strings.NewReader(full+"1")); !errors.Is(err, sheet.ErrTooManyRows) {
		t.Errorf("one row more: %v", err)
	}
}

func TestAListsShapeIsReviewed(t *testing.T) {
	f := excelize.NewFile()
	defer f.Close()
	_, errSheet := f.NewSheet("More")
	errCells := errors.Join(
		f.SetSheetCol("Sheet1", "A1", &[]string{"7", "ICCSN", "1", "2", "3", "4"}), f.SetCellStr("More", "A1", "ICCSN"),
		f.SetRowVisible("Sheet1", 4, false), f.MergeCell("Sheet1", "A5", "B5"), f.MergeCell("Sheet1", "C3", "C4"), f.MergeCell("Sheet1", "A8", "B8"))
	file, errWrite := f.WriteToBuffer()
	if err := errors.Join(errSheet, errCells, errWrite); err != nil {
		t.Fatal(err)
	}
	rows, warnings, err := readList(t, file)
	want := []string{"sheet More: this list is left out", "row 1: the row stands above the header", "row 4: the row is hidden"}
	if rows != 4 || !slices.EqualFunc(warnings, want, strings.Contains) {
		t.Errorf("%d rows, warnings %q", rows, warnings)
	}
	const fault = "standard input, sheet Sheet1, row 5, column A: the cells A5:B5 are merged, so only the first has a value: unmerge them, and fill in each"
	if err == nil || err.Error() != fault {
		t.Errorf("got %v", err)
	}
}
