package sheet

import (
	"encoding/xml"
	"errors"
	"fmt"
	"strconv"
)

// errStopped ends the parsing when the caller wants no more rows.
var errStopped = errors.New("stopped")

func (w *workbook) read(sheet string, yield func(Row) bool) error {
	var merged []Range
	err := w.archive.parse(w.parts[sheet], "worksheet", func(d *xml.Decoder, _ xml.StartElement) error {
		var row Row
		return children(d, func(e xml.StartElement) error {
			if e.Name.Local == "mergeCells" {
				return each(d, "mergeCell", func(e xml.StartElement) error {
					r, ok := parseRange(attribute(e, "ref"))
					if !ok {
						return fmt.Errorf("%q is not a range of cells", attribute(e, "ref"))
					}
					merged = append(merged, r)
					return d.Skip()
				})
			}
			if e.Name.Local != "sheetData" {
				return d.Skip()
			}
			return each(d, "row", func(e xml.StartElement) (err error) {
				if row, err = w.readRow(d, e, row); err == nil && !yield(row) {
					return errStopped
				}
				return err
			})
		})
	})
	if err == nil {
		w.mu.Lock()
		defer w.mu.Unlock()
		w.merged[sheet] = merged
	}
	if err == nil || errors.Is(err, errStopped) {
		return nil
	}
	return fmt.Errorf("sheet %q: %w", sheet, damaged(err))
}

// readRow reads a <row>. A row or cell that does not state its place follows the one before.
func (w *workbook) readRow(d *xml.Decoder, e xml.StartElement, previous Row) (Row, error) {
	hidden := attribute(e, "hidden")
	row := Row{Number: previous.Number + 1, Cells: make([]Cell, 0, len(previous.Cells)), Hidden: hidden == "1" || hidden == "true"}
	if r := attribute(e, "r"); r != "" {
		number, err := strconv.Atoi(r)
		if err != nil || number < row.Number || number > maxRows {
			return Row{}, fmt.Errorf("row %q is out of place", r)
		}
		row.Number = number
	}
	column := -1
	err := each(d, "c", func(e xml.StartElement) error {
		column++
		if r := attribute(e, "r"); r != "" {
			stated, number, ok := parseCellName(r)
			if !ok || stated < column || stated >= maxColumns || number != row.Number {
				return fmt.Errorf("cell %q is out of place in row %d", r, row.Number)
			}
			column = stated
		}
		cell, err := w.readCell(d, e)
		if err != nil {
			return fmt.Errorf("cell %s: %w", cellName(column, row.Number), err)
		}
		row.set(column, cell)
		return nil
	})
	return row, err
}

func (w *workbook) readCell(d *xml.Decoder, e xml.StartElement) (Cell, error) {
	c := storedCell{typ: attribute(e, "t"), style: attribute(e, "s")}
	err := children(d, func(e xml.StartElement) (err error) {
		switch e.Name.Local {
		case "v":
			if !c.inline {
				c.value, err = characters(d)
				c.hasValue = true
				return err
			}
		case "is":
			c.value, err = richText(d)
			c.inline = true
			return err
		case "f":
			c.formula = true
		}
		return d.Skip()
	})
	if err != nil {
		return Cell{}, err
	}
	return w.interpret(c)
}
