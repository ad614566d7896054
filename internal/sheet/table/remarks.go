package table

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/tkpers/tkpers/internal/sheet"
)

// A Remark is a fault or a warning about a table's shape. Parts of the place
// that do not apply are zero.
type Remark struct {
	Sheet                        string
	Row                          int
	Letter, Column, Value, Cause string
}

// String returns the remark as one line of text.
func (r Remark) String() string {
	var place []string
	add := func(known bool, part string) {
		if known {
			place = append(place, part)
		}
	}
	add(r.Sheet != "", "sheet "+r.Sheet)
	add(r.Row > 0, "row "+strconv.Itoa(r.Row))
	add(r.Letter != "", "column "+r.Letter)
	add(r.Column != "", r.Column)
	add(r.Value != "", strconv.Quote(r.Value))
	if len(place) == 0 {
		return r.Cause
	}
	return strings.Join(place, ", ") + ": " + r.Cause
}

func (t *Table) atHeader(i int, column, cause string) Remark {
	return Remark{t.Sheet, t.Header.Number, sheet.ColumnName(i), column, strings.TrimSpace(Shown(t.Header.Cells[i])), cause}
}

// Unknown returns a warning for each header that names no column.
func (t *Table) Unknown() []Remark {
	var warnings []Remark
	for i, c := range t.Header.Cells {
		if !Blank(c) && t.schema.column(c.Text) == "" {
			cause := "no column has this name, so its cells are left out; the nearest known name is " + t.schema.nearest(c.Text)
			warnings = append(warnings, t.atHeader(i, "", cause))
		}
	}
	return warnings
}

// Twice returns a fault for each header that names a column again.
func (t *Table) Twice() []Remark {
	var faults []Remark
	for i, c := range t.Header.Cells {
		column := t.schema.column(c.Text)
		if first, ok := t.positions[column]; ok && first != i {
			faults = append(faults, t.atHeader(i, column, fmt.Sprintf("column %s is %s too: remove one of them", sheet.ColumnName(first), column)))
		}
	}
	return faults
}

// Skipped returns a warning for each title that looks like data: it is about
// as wide as the header, and has a number.
func (t *Table) Skipped() []Remark {
	number := func(c sheet.Cell) bool { return c.Kind != sheet.Date && AllDigits(strings.TrimSpace(c.Text)) }
	var warnings []Remark
	for _, row := range t.Top {
		if row.Number < t.Header.Number && 2*filled(row) > filled(t.Header) && slices.ContainsFunc(row.Cells, number) {
			cause := fmt.Sprintf("the row stands above the header in row %d, so it is left out: move it down if it is data", t.Header.Number)
			warnings = append(warnings, Remark{Sheet: t.Sheet, Row: row.Number, Cause: cause})
		}
	}
	return warnings
}

// Merged returns a fault for each merged range among the data of a known
// column. Like [Table.Hidden] it needs a complete run of [Table.Rows].
func (t *Table) Merged() []Remark {
	var faults []Remark
	for _, m := range t.book.Merged(t.Sheet) {
		touched := false
		for _, i := range t.positions {
			touched = touched || m.FirstColumn <= i && i <= m.LastColumn
		}
		single := m.FirstRow == m.LastRow && m.FirstColumn == m.LastColumn
		if touched && !single && m.LastRow >= t.seen.first && m.FirstRow <= t.seen.last {
			faults = append(faults, Remark{
				Sheet: t.Sheet, Row: m.FirstRow, Letter: sheet.ColumnName(m.FirstColumn),
				Cause: fmt.Sprintf("the cells %v are merged, so only the first has a value: unmerge them, and fill in each", m),
			})
		}
	}
	return faults
}

// shownRuns is how many runs of hidden rows get a warning of their own.
const shownRuns = 10

// Hidden returns a warning for each run of hidden rows.
func (t *Table) Hidden() []Remark {
	var warnings []Remark
	for i, run := range t.seen.hidden {
		rows := "the row is"
		switch {
		case i == shownRuns:
			rows = fmt.Sprintf("further rows up to %d are", t.seen.hidden[len(t.seen.hidden)-1].LastRow)
		case i > shownRuns:
			return warnings
		case run.LastRow > run.FirstRow:
			rows = fmt.Sprintf("rows %d to %d are", run.FirstRow, run.LastRow)
		}
		cause := rows + " hidden or filtered out, but read like any other: delete what is not meant"
		warnings = append(warnings, Remark{Sheet: t.Sheet, Row: run.FirstRow, Cause: cause})
	}
	return warnings
}

// Review sums up a list whose rows were read. Lists have columns for other
// readers, so those are no cause for a warning. Each message names the file.
func (t *Table) Review() (warnings []string, err error) {
	if assumed := t.book.Assumed(); assumed != "" {
		warnings = append(warnings, t.book.Name()+": "+assumed)
	}
	for _, r := range slices.Concat(t.Skipped(), t.Hidden()) {
		warnings = append(warnings, t.Message(r))
	}
	var faults []error
	for _, r := range slices.Concat(t.Twice(), t.Merged()) {
		faults = append(faults, errors.New(t.Message(r)))
	}
	return warnings, errors.Join(faults...)
}

// Message returns a remark about a place in the table, with the file's name.
func (t *Table) Message(r Remark) string { return t.book.Name() + ", " + r.String() }
