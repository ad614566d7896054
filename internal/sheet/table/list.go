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

// ReadList passes each cell of a list of numbers to take. The list is the first
// of the columns that the file has, or needs no header. The error names the
// cells that take refused.
func (s Source) ReadList(ctx context.Context, take func(sheet.Cell) error, columns ...Names) error {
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
	t := s.choose(tables)
	at := t.listPosition(columns)
	var faults []error
	rows, wrong := 0, 0
	for row, err := range t.Rows() {
		if err := errors.Join(err, ctx.Err()); err != nil {
			return err
		}
		rows++
		c := row.Cell(at)
		if err := take(c); err != nil {
			wrong++
			if wrong <= shownFaults {
				fault := report.Fault{Sheet: t.Sheet, Row: row.Number, Letter: sheet.ColumnName(at), Value: Shown(c), Cause: report.Of(err)}
				faults = append(faults, t.InFile(fault))
			}
		}
	}
	switch {
	case rows == 0:
		return report.Errorf("%s holds no %s", book.Name(), columns[0][0])
	case wrong > shownFaults:
		faults = append(faults, report.Errorf("%d of %d wrong rows are shown", shownFaults, wrong))
	}
	return errors.Join(append(faults, s.Review(t))...)
}

// choose takes the sheet Karten if it has a header, or else the first that has
// one, or else the first with any content.
func (s Source) choose(tables []*Table) *Table {
	headed := slices.DeleteFunc(slices.Clone(tables), func(t *Table) bool { return t.Known() == 0 })
	if i := slices.IndexFunc(headed, func(t *Table) bool { return Fold(t.Sheet) == Fold(CardsSheet) }); i >= 0 {
		return headed[i]
	}
	if len(headed) == 0 {
		return tables[max(0, slices.IndexFunc(tables, func(t *Table) bool { return !t.Empty() }))]
	}
	for _, t := range headed[1:] {
		s.warn(t.InFile(report.Fault{Sheet: t.Sheet, Cause: report.Msg("this list is left out: only the sheet %s is read", headed[0].Sheet)}))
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
