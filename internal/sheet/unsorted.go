package sheet

import (
	"cmp"
	"errors"
	"slices"

	"github.com/tkpers/tkpers/internal/report"
)

func (w *workbook) read(sheet string, yield func(Row) bool) error {
	if !w.needsSorting(sheet) {
		return w.stream(sheet, false, yield)
	}
	rows, err := w.sortedRows(sheet)
	for _, row := range rows {
		if !yield(row) {
			break
		}
	}
	return err
}

// needsSorting reports whether a small sheet stores its rows out of order. That
// takes a pass of its own, which a large sheet is spared.
func (w *workbook) needsSorting(sheet string) bool {
	if w.archive.part(w.parts[sheet]).UncompressedSize64 > maxUnsortedPart {
		return false
	}
	w.mu.Lock()
	unsorted, known := w.unsorted[sheet]
	w.mu.Unlock()
	if known {
		return unsorted
	}
	_, unsorted = errors.AsType[orderError](w.stream(sheet, false, func(Row) bool { return true }))
	w.mu.Lock()
	defer w.mu.Unlock()
	w.unsorted[sheet] = unsorted
	return unsorted
}

// sortedRows refuses a row that is stored twice, and rows that take too much memory.
func (w *workbook) sortedRows(sheet string) ([]Row, error) {
	const cellSize = 24 // without its text
	var rows []Row
	size := 0
	err := w.stream(sheet, true, func(row Row) bool {
		for _, c := range row.Cells {
			size += cellSize + len(c.Text)
		}
		rows = append(rows, row)
		return size <= maxUnsortedRows
	})
	switch {
	case err != nil:
		return nil, err
	case size > maxUnsortedRows:
		return nil, w.stream(sheet, false, func(Row) bool { return true }) // which names the row
	}
	slices.SortFunc(rows, func(a, b Row) int { return cmp.Compare(a.Number, b.Number) })
	for i := 1; i < len(rows); i++ {
		if rows[i].Number == rows[i-1].Number {
			return nil, report.Errorf("sheet %q: %w", sheet, outOfOrder(rows[i].Number))
		}
	}
	return rows, nil
}
