package sheet

import (
	"strconv"
	"strings"
)

// The size of a worksheet: its last cell is XFD1048576.
const (
	maxColumns = 1 << 14
	maxRows    = 1 << 20
)

// Kind says what a cell holds, and with that how to understand its text.
type Kind uint8

// The kinds of cell. A CSV file has only Empty and Text.
const (
	Empty  Kind = iota // no text
	Text               // exactly as stored, outer spaces included
	Number             // a plain decimal; spreadsheets keep only its first 15 digits
	Date               // YYYY-MM-DD, with Thh:mm:ss unless that is midnight
	Bool               // TRUE or FALSE
	Broken             // no value to rely on; [Cell.Flaw] says why
)

// Cell is the value of one cell. That of a formula is its stored result.
type Cell struct {
	Kind Kind
	Text string
}

func textCell(s string) Cell {
	if s == "" {
		return Cell{}
	}
	return Cell{Text, s}
}

// Row is a row with at least one cell that is not empty.
type Row struct {
	// Number is the row's number as a spreadsheet shows it, from 1.
	Number int
	// Cells runs from column A to the last cell that is not empty.
	// The caller may keep it.
	Cells []Cell
	// Hidden says that the row is hidden, folded away or filtered out.
	Hidden bool
}

// Cell returns the cell of a column, counted from 0. Past the row's end it is empty.
func (r Row) Cell(column int) Cell {
	if column >= len(r.Cells) {
		return Cell{}
	}
	return r.Cells[column]
}

func (r Row) texts() []string {
	texts := make([]string, len(r.Cells))
	for i, c := range r.Cells {
		texts[i] = c.Text
	}
	return texts
}

// set stores a cell, unless it is empty.
func (r *Row) set(column int, c Cell) {
	if c.Kind == Empty {
		return
	}
	for len(r.Cells) <= column {
		r.Cells = append(r.Cells, Cell{})
	}
	r.Cells[column] = c
}

// ColumnName returns the letters of a column: A for 0, AA for 26.
func ColumnName(index int) string {
	letter := string(rune('A' + index%26))
	if index < 26 {
		return letter
	}
	return ColumnName(index/26-1) + letter
}

// cellName returns a reference such as B7.
func cellName(column, row int) string {
	return ColumnName(column) + strconv.Itoa(row)
}

// parseCellName is the inverse of cellName.
func parseCellName[T string | []byte](name T) (column, row int, ok bool) {
	const lowerCase = 'a' - 'A' // the bit that makes a letter small
	letters := 0
	for ; letters < len(name) && 'a' <= name[letters]|lowerCase && name[letters]|lowerCase <= 'z'; letters++ {
		column = column*26 + int(name[letters]|lowerCase-'a') + 1
	}
	row, err := strconv.Atoi(string(name[letters:]))
	return column - 1, row, err == nil && 1 <= letters && letters <= 3
}

// Range is a rectangle of cells, its edges included. Rows count from 1 and
// columns from 0, as in [Row].
type Range struct {
	FirstRow, LastRow       int
	FirstColumn, LastColumn int
}

// String returns a reference such as B7:C9.
func (r Range) String() string {
	return cellName(r.FirstColumn, r.FirstRow) + ":" + cellName(r.LastColumn, r.LastRow)
}

func parseRange(name string) (Range, bool) {
	first, last, found := strings.Cut(strings.ReplaceAll(name, "$", ""), ":")
	if !found {
		last = first
	}
	left, top, ok1 := parseCellName(first)
	right, bottom, ok2 := parseCellName(last)
	return Range{top, bottom, left, right}, ok1 && ok2 && 1 <= top && top <= bottom && left <= right
}

// Merged returns the merged ranges of a sheet. A workbook lists them after the
// rows, so they are known once [Book.Rows] has run to its end. CSV has none.
func (b *Book) Merged(sheet string) []Range {
	w, ok := b.format.(*workbook)
	if !ok {
		return nil
	}
	w.mu.Lock()
	defer w.mu.Unlock()
	return w.merged[sheet]
}
