package sheet

import (
	"errors"
	"slices"
	"strconv"

	"github.com/tkpers/tkpers/internal/report"
)

// errStopped ends the parsing when the caller wants no more rows.
var errStopped = report.Errorf("stopped")

// orderError says that a workbook may be sound, but cannot be read from top to bottom.
type orderError struct{ report.Message }

func outOfOrder(row int) error {
	return orderError{report.Msg("the workbook stores row %d out of order", row).Advise("open it in a spreadsheet and save it again")}
}

// sheetReader is one pass over a worksheet. It reuses its buffers, so that
// empty rows and cells allocate nothing.
type sheetReader struct {
	book *workbook
	*scanner
	row     Row
	cell    storedCell
	spanned int // cells so far, with the gaps between them
	merged  []Range
	// anyOrder lets a row follow one that stands below it.
	anyOrder bool
}

// stream passes on the rows of a sheet as they are stored.
func (w *workbook) stream(sheet string, anyOrder bool, yield func(Row) bool) error {
	r := sheetReader{book: w, anyOrder: anyOrder}
	err := w.archive.parse(w.parts[sheet], "worksheet", func(s *scanner) error {
		r.scanner = s
		return s.children(func() error {
			switch {
			case s.is("sheetData"):
				return s.each("row", func() error { return r.passRow(yield) })
			case s.is("mergeCells"):
				return s.each("mergeCell", r.readMerged)
			}
			return nil
		})
	})
	if errors.Is(err, errStopped) {
		return nil
	}
	if err != nil {
		return report.Errorf("sheet %q: %w", sheet, unreadable(err))
	}
	w.mu.Lock()
	defer w.mu.Unlock()
	w.merged[sheet] = r.merged
	return nil
}

func (r *sheetReader) readMerged() error {
	merged, ok := parseRange(string(r.attribute("ref")))
	switch {
	case !ok:
		return report.Errorf("%.40q is not a range of cells", r.attribute("ref"))
	case len(r.merged) == maxMerged:
		return pastLimit("more than %d merged ranges", maxMerged)
	}
	r.merged = append(r.merged, merged)
	return nil
}

// passRow reads a <row> and yields it, unless it is empty.
func (r *sheetReader) passRow(yield func(Row) bool) error {
	if err := r.startRow(); err != nil {
		return err
	}
	if err := r.readCells(); err != nil || len(r.row.Cells) == 0 {
		return err
	}
	r.spanned += len(r.row.Cells)
	if r.spanned > maxCells {
		return pastLimit("more than %d cells, counted in each row up to its last value", maxCells)
	}
	row := r.row
	row.Cells = slices.Clone(row.Cells)
	if !yield(row) {
		return errStopped
	}
	return nil
}

// startRow reads the attributes. A row that does not state its place follows the one before.
func (r *sheetReader) startRow() (err error) {
	r.row = Row{Number: r.row.Number + 1, Cells: r.row.Cells[:0]}
	if place := r.attribute("r"); len(place) > 0 {
		number, err := strconv.Atoi(string(place))
		if err != nil || number < 1 {
			return report.Errorf("row %.20q is out of place", place)
		}
		if number < r.row.Number && !r.anyOrder {
			return outOfOrder(number)
		}
		r.row.Number = number
	}
	if r.row.Number > maxRows {
		return pastLimit("more than %d rows", maxRows)
	}
	r.row.Hidden, err = r.flag("hidden")
	return err
}

func (r *sheetReader) readCells() error {
	column, size := -1, 0
	return r.each("c", func() (err error) {
		if column, err = r.column(column + 1); err != nil {
			return err
		}
		cell, err := r.readCell()
		size += len(cell.Text)
		switch {
		case err != nil:
			return report.Errorf("cell %s: %w", cellName(column, r.row.Number), err)
		case r.row.Cell(column).Kind != Empty && r.row.Cell(column) != cell:
			return report.Errorf("cell %s has two values", cellName(column, r.row.Number))
		case !fits(cell.Text, maxCellLength):
			return pastLimit("more than %d characters in cell %s", maxCellLength, cellName(column, r.row.Number))
		case size > maxRowText:
			return pastLimit("more than %s of text in row %d", byteSize(maxRowText), r.row.Number)
		}
		r.row.set(column, cell)
		return nil
	})
}

// column returns that of a <c>: the next one, unless it states another.
func (r *sheetReader) column(next int) (int, error) {
	column, row, ok := next, r.row.Number, true
	place := r.attribute("r")
	if len(place) > 0 {
		column, row, ok = parseCellName(place)
	}
	if !ok || column >= maxColumns {
		return 0, report.Errorf("cell %.20q is out of place in row %d", place, r.row.Number)
	}
	if row != r.row.Number {
		return 0, outOfOrder(row)
	}
	return column, nil
}

func (r *sheetReader) readCell() (Cell, error) {
	c := &r.cell
	*c = storedCell{typ: append(c.typ[:0], r.attribute("t")...), style: append(c.style[:0], r.attribute("s")...), value: c.value[:0]}
	err := r.children(func() (err error) {
		switch {
		case r.is("v") && !c.inline:
			c.value, err = r.appendText(c.value[:0])
			c.hasValue = true
		case r.is("is"):
			c.value, err = appendRichText(c.value[:0], r.scanner)
			c.inline = true
		case r.is("f"):
			c.formula = true
		}
		return err
	})
	if err != nil {
		return Cell{}, err
	}
	return r.book.interpret(c)
}
