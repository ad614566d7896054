package table

import (
	"errors"
	"slices"
	"strings"

	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/internal/sheet"
)

// The methods of this file find what is wrong with a table's shape. They leave
// the kind of each fault to the caller.

// AtHeader places a fault at a cell of the header. The column may be "".
func (t *Table) AtHeader(i int, column string, cause report.Message) report.Fault {
	return report.Fault{
		Sheet: t.Sheet, Row: t.Header.Number, Letter: sheet.ColumnName(i), Column: report.Phrase(column),
		Value: strings.TrimSpace(Shown(t.Header.Cell(i))), Cause: cause,
	}
}

// UnknownColumns returns a warning for each header that names no column.
func (t *Table) UnknownColumns() (warnings []report.Fault) {
	for i, c := range t.Header.Cells {
		if Blank(c) || t.schema.Column(c.Text) != "" {
			continue
		}
		cause := report.Msg("no column has this name, so its cells are left out")
		near := t.schema.resembled(c.Text)
		if _, present := t.positions[near.column]; near.column != "" && !present {
			cause = report.Msg("%w; the nearest known name is %s", cause, near.withColumn())
		}
		warnings = append(warnings, t.AtHeader(i, "", cause))
	}
	return warnings
}

func (s spelling) withColumn() string {
	if s.key == key(s.column) {
		return s.column
	}
	return s.text + " (" + s.column + ")"
}

// DoubtfulColumns returns a warning for each header that gives way to a better
// one for its column, and for each whose meaning is guessed.
func (t *Table) DoubtfulColumns() (warnings []report.Fault) {
	for i, c := range t.Header.Cells {
		switch found := t.schema.lookup(c.Text); {
		case found.rank < t.ranks[found.column]:
			cause := report.Msg("its cells are left out, as %s is read from column %s", found.column, sheet.ColumnName(t.positions[found.column]))
			warnings = append(warnings, t.AtHeader(i, "", cause.Advise("remove the one that is not meant")))
		case found.rank == guess:
			cause := report.Msg("the column is read as %s, though its name may mean something else", found.column)
			warnings = append(warnings, t.AtHeader(i, found.column, cause.Advise("call it %s if that is right", found.column)))
		}
	}
	return warnings
}

// RepeatedColumns returns a fault for each header that names a column again, and as surely.
func (t *Table) RepeatedColumns() (faults []report.Fault) {
	for i, c := range t.Header.Cells {
		found := t.schema.lookup(c.Text)
		if first, ok := t.positions[found.column]; ok && first != i && found.rank == t.ranks[found.column] {
			cause := report.Msg("column %s is %s too", sheet.ColumnName(first), found.column).Advise("remove one of them")
			faults = append(faults, t.AtHeader(i, found.column, cause))
		}
	}
	return faults
}

// SkippedRows returns a warning for each title that looks like data: it is about
// as wide as the header, and has a number.
func (t *Table) SkippedRows() (warnings []report.Fault) {
	isNumber := func(c sheet.Cell) bool { return c.Kind != sheet.Date && AllDigits(strings.TrimSpace(c.Text)) }
	for _, row := range t.Top {
		if row.Number < t.Header.Number && 2*filled(row) > filled(t.Header) && slices.ContainsFunc(row.Cells, isNumber) {
			cause := report.Msg("the row stands above the header in row %d, so it is left out", t.Header.Number).Advise("move it down if it is data")
			warnings = append(warnings, report.Fault{Sheet: t.Sheet, Row: row.Number, Cause: cause})
		}
	}
	return warnings
}

// MergedCells returns a fault for each merged range among the data of a known
// column. Like [Table.HiddenRows] it needs a complete run of [Table.Rows].
func (t *Table) MergedCells() (faults []report.Fault) {
	for _, m := range t.book.Merged(t.Sheet) {
		inColumn := false
		for _, i := range t.positions {
			inColumn = inColumn || m.FirstColumn <= i && i <= m.LastColumn
		}
		single := m.FirstRow == m.LastRow && m.FirstColumn == m.LastColumn
		if inColumn && !single && m.LastRow >= t.seen.first && m.FirstRow <= t.seen.last {
			cause := report.Msg("the cells %v are merged, so only the first has a value", m).Advise("unmerge them, and fill in each")
			faults = append(faults, report.Fault{Sheet: t.Sheet, Row: m.FirstRow, Letter: sheet.ColumnName(m.FirstColumn), Cause: cause})
		}
	}
	return faults
}

// shownRuns is how many runs of hidden rows get a warning of their own.
const shownRuns = 10

// HiddenRows returns a warning for each run of hidden rows.
func (t *Table) HiddenRows() (warnings []report.Fault) {
	runs := t.seen.hidden
	for i, run := range runs[:min(len(runs), shownRuns+1)] {
		cause := report.Msg("the row is hidden or filtered out, but read like any other")
		if i == shownRuns {
			cause = report.Msg("further rows up to %d are hidden or filtered out, but read like any other", runs[len(runs)-1].LastRow)
		} else if run.LastRow > run.FirstRow {
			cause = report.Msg("rows %d to %d are hidden or filtered out, but read like any other", run.FirstRow, run.LastRow)
		}
		warnings = append(warnings, report.Fault{Sheet: t.Sheet, Row: run.FirstRow, Cause: cause.Advise("delete what is not meant")})
	}
	return warnings
}

// Review passes on the warnings about a list whose rows were read, and returns
// its faults. Lists have columns for other readers, so unknown ones get no warning.
func (s Source) Review(t *Table) error {
	if warning := t.book.Warning(); !warning.IsZero() {
		s.warn(report.Msg("%s: %w", t.book.Name(), warning))
	}
	for _, warning := range slices.Concat(t.DoubtfulColumns(), t.SkippedRows(), t.HiddenRows()) {
		s.warn(t.InFile(warning))
	}
	var faults []error
	for _, fault := range slices.Concat(t.RepeatedColumns(), t.MergedCells()) {
		faults = append(faults, t.InFile(fault))
	}
	return errors.Join(faults...)
}

// InFile puts the name of the table's file before a fault.
func (t *Table) InFile(f report.Fault) report.Message { return report.Msg("%s, %w", t.book.Name(), f) }
