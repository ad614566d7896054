package table

import "github.com/tkpers/tkpers/internal/report"

// A Remark is a [report.Fault] as text. New code uses that type.
type Remark struct {
	Sheet                        string
	Row                          int
	Letter, Column, Value, Cause string
}

// String returns the remark as one line of text.
func (r Remark) String() string {
	return report.Fault{Sheet: r.Sheet, Row: r.Row, Letter: r.Letter, Column: report.Phrase(r.Column), Value: r.Value, Cause: report.Msg("%s", r.Cause)}.Error()
}

func remarks(faults []report.Fault) (all []Remark) {
	for _, f := range faults {
		all = append(all, Remark{f.Sheet, f.Row, f.Letter, string(f.Column), f.Value, f.Cause.String()})
	}
	return all
}

// Unknown is [Table.UnknownColumns] as text.
func (t *Table) Unknown() []Remark { return remarks(t.UnknownColumns()) }

// Twice is [Table.RepeatedColumns] as text.
func (t *Table) Twice() []Remark { return remarks(t.RepeatedColumns()) }

// Skipped is [Table.SkippedRows] as text.
func (t *Table) Skipped() []Remark { return remarks(t.SkippedRows()) }

// Merged is [Table.MergedCells] as text.
func (t *Table) Merged() []Remark { return remarks(t.MergedCells()) }

// Hidden is [Table.HiddenRows] as text.
func (t *Table) Hidden() []Remark { return remarks(t.HiddenRows()) }

// Message is [Table.InFile] as text.
func (t *Table) Message(r Remark) string { return t.book.Name() + ", " + r.String() }
