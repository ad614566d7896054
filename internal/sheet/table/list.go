package table

import (
	"context"
	"errors"
	"regexp"
	"slices"

	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/internal/sheet"
)

// A Source is a file with a table, and how to read it.
type Source struct {
	// Path is "-" for what Stdin gives.
	Path string
	sheet.Options
	// Warn gets each warning, unless it is nil.
	Warn func(report.Message)
}

// Open opens the file for a schema's tables.
func (s Source) Open(schema *Schema) (*sheet.Book, error) {
	return sheet.Open(s.Path, schema.Reading(s.Options))
}

func (s Source) warn(warning report.Message) {
	if s.Warn != nil {
		s.Warn(warning)
	}
}

// shownFaults is how many wrong cells of a list are named.
const shownFaults = 50

var errEmpty = report.Errorf("the cell is empty")

// Filled reads a cell that must not be empty.
func Filled(c sheet.Cell, read func(sheet.Cell) (string, error)) (string, error) {
	if Blank(c) {
		return "", errEmpty
	}
	return read(c)
}

// An Item is a cell of a list of numbers.
type Item struct {
	Cell sheet.Cell
	// Further says that the cell is not in the list's own column, but in another with such numbers.
	Further bool

	sheet   string
	row, at int
}

// Fault places a cause at the item.
func (i Item) Fault(cause report.Message) report.Fault {
	return report.Fault{Sheet: i.sheet, Row: i.row, Letter: sheet.ColumnName(i.at), Cause: cause}
}

// A list is the column of a table that holds its numbers.
type list struct {
	*Table
	at      int
	columns []Names
}

// useList opens the file and passes its list to use. That is the first of the
// columns that the file has, or needs no header.
func (s Source) useList(columns []Names, use func(list) error) error {
	schema := NewSchema(columns...)
	book, err := s.Open(schema)
	if err != nil {
		return err
	}
	defer book.Close()
	tables, err := schema.FindAll(book)
	if err != nil {
		return err
	}
	t := choose(tables)
	for _, other := range tables {
		if other != t && (other.Known() > 0 && Fold(t.Sheet) != Fold(CardsSheet) || other.startsWithNumbers(columns)) {
			s.warn(t.InFile(report.Fault{Sheet: other.Sheet, Cause: report.Msg("this list is left out: only the sheet %s is read", t.Sheet)}))
		}
	}
	err = use(list{t, t.listPosition(columns), columns})
	return errors.Join(err, s.Review(t))
}

// each passes on the list's cells, and those of the further columns that are not empty.
func (l list) each(ctx context.Context, further []int, take func(Item)) error {
	empty := true
	for row, err := range l.Rows() {
		if err := errors.Join(err, ctx.Err()); err != nil {
			return err
		}
		empty = false
		take(Item{row.Cell(l.at), false, l.Sheet, row.Number, l.at})
		for _, at := range further {
			if !Blank(row.Cell(at)) {
				take(Item{row.Cell(at), true, l.Sheet, row.Number, at})
			}
		}
	}
	if empty {
		return report.Errorf("%s holds no %s", l.book.Name(), l.columns[0][0])
	}
	return nil
}

// ReadList passes each cell of a list of numbers to take. The list is the first
// of the columns that the file has, or needs no header. The error names the
// cells that take refused.
func (s Source) ReadList(ctx context.Context, take func(sheet.Cell) error, columns ...Names) error {
	return s.useList(columns, func(l list) error {
		var faults []error
		wrong := 0
		err := l.each(ctx, nil, func(item Item) {
			if err := take(item.Cell); err != nil {
				wrong++
				if wrong <= shownFaults {
					fault := item.Fault(report.Of(err))
					fault.Value = Shown(item.Cell)
					faults = append(faults, l.InFile(fault))
				}
			}
		})
		if err != nil {
			return err
		}
		if wrong > shownFaults {
			faults = append(faults, report.Errorf("%d of %d wrong rows are shown", shownFaults, wrong))
		}
		return errors.Join(append(faults, s.WarnOfStrays(l.Table, columns...))...)
	})
}

// CheckList passes to check the cells that [Source.ReadList] would, those of the
// other columns that are named, and those of any column that is full of the
// first one's numbers.
func (s Source) CheckList(ctx context.Context, check func(Item), columns ...Names) error {
	return s.useList(columns, func(l list) error {
		strays, err := l.Strays()
		if err != nil {
			return err
		}
		var further []int
		for _, names := range columns {
			if at, ok := l.Position(names[0]); ok && at != l.at {
				further = append(further, at)
			}
		}
		for _, stray := range strays {
			if stray.Kind == columns[0][0] {
				further = append(further, stray.At)
				s.warn(l.InFile(l.AtStray(stray, report.Msg("the column is full of %ss, so it is checked too; only its wrong ones are listed", stray.Kind))))
			} else {
				s.warnOfStray(l.Table, stray, columns)
			}
		}
		return l.each(ctx, further, check)
	})
}

// WarnOfStrays warns of each column that is left out, though it is full of the
// numbers of one of the given columns.
func (s Source) WarnOfStrays(t *Table, columns ...Names) error {
	if s.Warn == nil {
		return nil
	}
	strays, err := t.Strays()
	for _, stray := range strays {
		s.warnOfStray(t, stray, columns)
	}
	return err
}

func (s Source) warnOfStray(t *Table, stray Stray, columns []Names) {
	if isAmong(stray.Kind, columns) {
		cause := report.Msg("the column seems to hold %ss, but is left out", stray.Kind).Advise("if it is meant, make it the only column with the header %s", stray.Kind)
		s.warn(t.InFile(t.AtStray(stray, cause)))
	}
}

func isAmong(column string, columns []Names) bool {
	return slices.ContainsFunc(columns, func(names Names) bool { return names[0] == column })
}

// startsWithNumbers reports whether one of the first rows begins with a number of the columns' kinds.
func (t *Table) startsWithNumbers(columns []Names) bool {
	return slices.ContainsFunc(t.Top, func(row sheet.Row) bool { return isAmong(NumberKind(row.Cell(0)), columns) })
}

// choose takes the sheet Karten if it has a header, or else the first that has
// one, or else the first with any content.
func choose(tables []*Table) *Table {
	headed := slices.DeleteFunc(slices.Clone(tables), func(t *Table) bool { return t.Known() == 0 })
	if i := slices.IndexFunc(headed, func(t *Table) bool { return Fold(t.Sheet) == Fold(CardsSheet) }); i >= 0 {
		return headed[i]
	}
	if len(headed) == 0 {
		return tables[max(0, slices.IndexFunc(tables, func(t *Table) bool { return !t.Empty() }))]
	}
	return headed[0]
}

// listPosition returns where a list's numbers stand. Without a known header,
// that is at the first cell that resembles one, and the rows above are titles.
func (t *Table) listPosition(columns []Names) int {
	for _, names := range columns {
		if at, ok := t.Position(names[0]); ok {
			return at
		}
	}
	for _, row := range t.Top {
		if at := slices.IndexFunc(row.Cells, func(c sheet.Cell) bool { return isEntry(c, filled(row) == 1) }); at >= 0 {
			t.positions[columns[0][0]] = at
			return at
		}
		t.Header = row
	}
	return 0
}

var (
	caption = regexp.MustCompile(`\pL{3}|^\D*$`)
	serial  = regexp.MustCompile(`^\d{1,7}$`)
)

// isEntry tells a number, even a wrong or lost one, from a caption, a date, and
// the count of rows that may stand beside it.
func isEntry(c sheet.Cell, alone bool) bool {
	if _, err := Date(c); err == nil {
		return false
	}
	text, err := Text(c)
	return err != nil || !caption.MatchString(text) && (alone || !serial.MatchString(text))
}
