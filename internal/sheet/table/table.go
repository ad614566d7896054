package table

import (
	"iter"
	"slices"

	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/internal/sheet"
)

// ErrChanged means that a file is no longer what it was when its header was found.
var ErrChanged error = report.Msg("the table changed while it was read").Advise("start again")

// A Table is the part of a sheet from its header down.
type Table struct {
	Sheet string
	// Header is the row that names the columns. It is zero if none does.
	Header sheet.Row
	// Top holds the sheet's first rows that are not blank, titles and header included.
	Top []sheet.Row

	book      *sheet.Book
	schema    *Schema
	positions map[string]int
	ranks     map[string]rank
	seen      extent
}

// extent is what a complete reading saw of the rows of data.
type extent struct {
	first, last int
	hidden      []sheet.Range
}

// Find returns the table on a sheet. Its header is the row, among the first, that
// names the most columns. A title may name some too, as in "IK: 109500969".
func (s *Schema) Find(book *sheet.Book, name string) (*Table, error) {
	t := &Table{Sheet: name, book: book, schema: s, positions: map[string]int{}, ranks: map[string]rank{}}
	most := 0
	for row, err := range book.Rows(name) {
		if err != nil {
			return nil, err
		}
		if filled(row) == 0 {
			continue
		}
		if n := s.weight(row); n > most {
			t.Header, most = row, n
		}
		t.Top = append(t.Top, row)
		if len(t.Top) == sheet.HeaderRows {
			break
		}
	}
	for i, c := range t.Header.Cells {
		if found := s.lookup(c.Text); found.rank > t.ranks[found.column] {
			t.positions[found.column], t.ranks[found.column] = i, found.rank
		}
	}
	return t, nil
}

// FindAll returns what [Schema.Find] finds on each sheet, in the order of the tabs.
func (s *Schema) FindAll(book *sheet.Book) ([]*Table, error) {
	var tables []*Table
	for _, name := range book.Sheets() {
		t, err := s.Find(book, name)
		if err != nil {
			return nil, err
		}
		tables = append(tables, t)
	}
	return tables, nil
}

// Position returns the place of a column in a row, from 0, if the table has it.
func (t *Table) Position(column string) (int, bool) {
	i, ok := t.positions[column]
	return i, ok
}

// Known returns how many of the schema's columns the table has.
func (t *Table) Known() int { return len(t.positions) }

// KnownByOwnName is [Table.Known] without the columns that a synonym names.
func (t *Table) KnownByOwnName() int {
	n := 0
	for _, r := range t.ranks {
		if r == ownName {
			n++
		}
	}
	return n
}

// Empty reports whether no row follows the header.
func (t *Table) Empty() bool {
	return len(t.Top) < sheet.HeaderRows && !slices.ContainsFunc(t.Top, t.isData)
}

// isData leaves out blank rows, and the header where pages or joined files repeat it.
func (t *Table) isData(row sheet.Row) bool {
	return row.Number > t.Header.Number &&
		slices.ContainsFunc(row.Cells, func(c sheet.Cell) bool { return !Blank(c) }) &&
		!slices.Equal(row.Cells, t.Header.Cells)
}

func filled(row sheet.Row) int {
	n := 0
	for _, c := range row.Cells {
		if !Blank(c) {
			n++
		}
	}
	return n
}

// Rows streams the rows of data, as [sheet.Book.Rows] does, up to [sheet.MaxRows].
func (t *Table) Rows() iter.Seq2[sheet.Row, error] {
	return func(yield func(sheet.Row, error) bool) {
		if err := t.read(func(row sheet.Row) bool { return yield(row, nil) }); err != nil {
			yield(sheet.Row{}, err)
		}
	}
}

// Scan reads the rows only for their error, which spares slow work on a
// table that is too long or damaged.
func (t *Table) Scan() error { return t.read(func(sheet.Row) bool { return true }) }

func (t *Table) read(yield func(sheet.Row) bool) error {
	var seen extent
	count := 0
	for row, err := range t.book.Rows(t.Sheet) {
		if err != nil {
			return err
		}
		if row.Number == t.Header.Number && !slices.Equal(row.Cells, t.Header.Cells) {
			return ErrChanged
		}
		if !t.isData(row) {
			continue
		}
		count++
		if count > sheet.MaxRows {
			return report.Errorf("%s: %w", t.book.Name(), sheet.ErrTooManyRows)
		}
		seen.add(row)
		if !yield(row) {
			return nil
		}
	}
	t.seen = seen
	return nil
}

func (e *extent) add(row sheet.Row) {
	if e.first == 0 {
		e.first = row.Number
	}
	if n := len(e.hidden); row.Hidden && n > 0 && e.hidden[n-1].LastRow == e.last {
		e.hidden[n-1].LastRow = row.Number
	} else if row.Hidden {
		e.hidden = append(e.hidden, sheet.Range{FirstRow: row.Number, LastRow: row.Number})
	}
	e.last = row.Number
}
