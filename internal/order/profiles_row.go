package order

import (
	"slices"
	"strings"

	"github.com/tkpers/tkpers/internal/order/profile"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/internal/sheet"
	"github.com/tkpers/tkpers/internal/sheet/table"
)

// A profileRow is a line on a sheet of profiles.
type profileRow struct {
	table *table.Table
	sheet *profile.Sheet
	line  sheet.Row
}

// cell returns the cell of one of the sheet's columns, which the table may lack.
func (row profileRow) cell(column int) sheet.Cell {
	if at, ok := row.table.Position(row.sheet.Columns[column].Name); ok {
		return row.line.Cell(at)
	}
	return sheet.Cell{}
}

func (row profileRow) fault(column int, cause error) report.Fault {
	name := row.sheet.Columns[column].Name
	f := report.Fault{Sheet: row.table.Sheet, Row: row.line.Number, Column: report.Phrase(name), Value: table.Shown(row.cell(column)), Cause: report.Of(cause)}
	if at, ok := row.table.Position(name); ok {
		f.Letter = sheet.ColumnName(at)
	}
	return f
}

// headerless returns a fault for each of the first cells that have no header.
func (row profileRow) headerless() (faults []report.Fault) {
	for i, cell := range row.line.Cells {
		if !table.Blank(cell) && table.Blank(row.table.Header.Cell(i)) && len(faults) < shownHeaderless {
			faults = append(faults, report.Fault{Sheet: row.table.Sheet, Row: row.line.Number, Letter: sheet.ColumnName(i), Value: table.Shown(cell), Cause: errHeaderless})
		}
	}
	return faults
}

// readRow adds a row to its profile.
func (r *profileReader) readRow(row profileRow) {
	earlier := len(r.found.Faults)
	r.refuse(BadCell, row.headerless()...)
	cells, unread := r.readCells(row)
	p := r.profileOf(row, cells[0], unread[0])
	p.rows[row.sheet]++
	for _, f := range p.Add(row.sheet, cells) {
		kind := BadValue
		if cells[f.Column] == "" {
			kind = MissingValue
		}
		if !unread[f.Column] && (p.Name != "" || row.sheet.MaxRows() > 0) {
			r.refuse(kind, row.fault(f.Column, withRemedy(f.Reason, cells[f.Column])))
		}
	}
	// Where the second column chooses the entry, a row too many has a fault there.
	if limit := row.sheet.MaxRows(); limit > 0 && p.rows[row.sheet] > limit && !row.sheet.Chooses() {
		cause := report.Msg("this is row %d of the profile on this sheet, and the schema allows %d", p.rows[row.sheet], limit)
		r.refuse(TooLarge, row.fault(0, cause.Advise("remove a row, or give it to another profile")))
	}
	p.faulty = p.faulty || len(r.found.Faults) > earlier
}

// profileOf returns the profile that a row names. Without a proper name the row gets
// one of its own, so that its other faults are still found.
func (r *profileReader) profileOf(row profileRow, name string, unread bool) *knownProfile {
	if p := r.byKey[profile.Key(name)]; p != nil {
		return p
	}
	p := &knownProfile{place: row.fault(0, nil), rows: map[*profile.Sheet]int{}}
	p.Name, p.place.File = name, r.file
	switch {
	case unread:
	case name == "":
		r.refuse(MissingValue, row.fault(0, report.Msg("the row names no profile").Advise("enter the name in each row")))
	case isAuto(name) || strings.HasPrefix(profile.Key(name), auto+":"):
		r.refuse(BadValue, row.fault(0, report.Msg("this name stands for invented content").Advise("choose another")))
	default:
		r.add(p)
	}
	return p
}

// readCells returns a row's cells in the form that a profile takes, and which could not be read.
func (r *profileReader) readCells(row profileRow) (cells []string, unread []bool) {
	columns := row.sheet.Columns
	cells, unread = make([]string, len(columns)), make([]bool, len(columns))
	for i, c := range columns {
		in := row.cell(i)
		if table.Blank(in) {
			continue
		}
		value, err := profileValue(c, in)
		if err != nil {
			r.refuse(BadCell, row.fault(i, err))
			unread[i] = true
			continue
		}
		if spelling, ok := respelling(value); ok && r.transliterate && i > 0 {
			r.warn(Respelled, row.fault(i, writtenAs(spelling)))
			value = spelling
		}
		if doubt := profileDoubt(c, in, value); doubt != nil {
			r.warn(Implausible, row.fault(i, doubt))
		}
		cells[i] = value
	}
	for i, c := range columns {
		if c.Form == profile.Postcode {
			land := slices.IndexFunc(columns[i:], func(c *profile.Column) bool { return c.Form == profile.Country })
			cells[i] = postcode(cells[i], countryCode(cells[i+land]))
		}
	}
	return cells, unread
}
