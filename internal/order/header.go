package order

import (
	"fmt"
	"strings"

	"github.com/tkpers/tkpers/internal/sheet"
)

// readHeader takes the first row that is not blank as the header, and makes
// sure that a card follows.
func (o *Order) readHeader(found *Findings) error {
	for line, err := range o.book.Rows(o.sheet) {
		switch {
		case err != nil:
			return err
		case blankLine(line):
		case o.headerRow != 0:
			return nil
		case !o.nameColumns(line, found):
			found.Add(Fault{
				Sheet: o.sheet, Row: line.Number, Value: shown(line.Cells[0]), Kind: BadSheet,
				Cause: "the first row must name the columns, such as Vorname and Nachname",
			})
			return nil
		}
	}
	found.Add(Fault{Sheet: o.sheet, Kind: BadSheet, Cause: "the order has no cards: it needs a header and one row a card"})
	return nil
}

// nameColumns reports whether the line names any column.
func (o *Order) nameColumns(line sheet.Row, found *Findings) bool {
	o.headerRow = line.Number
	o.header = make([]*Column, len(line.Cells))
	o.named = make([]bool, len(line.Cells))
	o.position = map[*Column]int{}
	var unknown []Fault
	for i, cell := range line.Cells {
		if blank(cell) {
			continue
		}
		o.named[i] = true
		f := Fault{
			Sheet: o.sheet, Row: line.Number, Letter: sheet.ColumnName(i),
			Value: strings.TrimSpace(shown(cell)), Kind: BadColumn,
		}
		c := columnsByHeader()[fold(cell.Text)]
		first, twice := o.position[c]
		switch {
		case c == nil:
			f.Cause = "no column has this name, so its cells are left out"
			unknown = append(unknown, f)
		case twice:
			f.Column = c.Name
			f.Cause = fmt.Sprintf("column %s is %s too: remove one of them", sheet.ColumnName(first), c.Name)
			found.Add(f)
		default:
			o.header[i], o.position[c] = c, i
		}
	}
	if len(o.position) == 0 {
		return false
	}
	found.Warn(unknown...)
	return true
}
