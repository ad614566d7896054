package order

import (
	"strconv"

	"github.com/tkpers/tkpers/internal/sheet"
	"github.com/tkpers/tkpers/internal/sheet/table"
)

// Kind sorts faults by their cause, for programs and for counts.
type Kind string

// The kinds of fault. Those from Implausible on are only warnings.
const (
	BadSheet       Kind = "sheet"
	BadColumn      Kind = "column"
	MissingColumn  Kind = "missing-column"
	BadSetting     Kind = "setting"
	MissingSetting Kind = "missing-setting"
	BadCell        Kind = "cell"
	BadValue       Kind = "value"
	MissingValue   Kind = "missing-value"
	Duplicate      Kind = "duplicate"
	Exhausted      Kind = "range"
	TooLarge       Kind = "too-large"
	BadFile        Kind = "file"
	Contradiction  Kind = "category"
	Merged         Kind = "merged"
	Implausible    Kind = "implausible"
	Respelled      Kind = "spelling"
	Assumed        Kind = "encoding"
	Hidden         Kind = "hidden"
	Coarse         Kind = "resolution"
	Overruled      Kind = "overruled"
)

// A Fault is something wrong with an order, and where it stands. Parts of the
// place that do not apply are zero: a CSV file has no sheet, a flag no row.
type Fault struct {
	Sheet string `json:"sheet"`
	Row   int    `json:"row"`
	// Column is the name of a column, or the flag of a setting.
	Column string `json:"column"`
	Letter string `json:"letter"`
	Value  string `json:"value"`
	Cause  string `json:"cause"`
	Kind   Kind   `json:"kind"`
}

// FaultHeader names the values of [Fault.Cells].
func FaultHeader() []string {
	return []string{"sheet", "row", "column", "letter", "value", "cause", "kind"}
}

// Cells returns the fault as a line of a table.
func (f Fault) Cells() []string {
	row := ""
	if f.Row > 0 {
		row = strconv.Itoa(f.Row)
	}
	return []string{f.Sheet, row, f.Column, f.Letter, f.Value, f.Cause, string(f.Kind)}
}

// String returns the fault as one line of text.
func (f Fault) String() string {
	return table.Remark{Sheet: f.Sheet, Row: f.Row, Letter: f.Letter, Column: f.Column, Value: f.Value, Cause: f.Cause}.String()
}

// faultsOf gives remarks about the table a kind.
func faultsOf(kind Kind, remarks []table.Remark) []Fault {
	faults := make([]Fault, len(remarks))
	for i, r := range remarks {
		faults[i] = Fault{Sheet: r.Sheet, Row: r.Row, Column: r.Column, Letter: r.Letter, Value: r.Value, Cause: r.Cause, Kind: kind}
	}
	return faults
}

// fault places a fault in a column of a card's row.
func (o *Order) fault(row int, c *Column, kind Kind, value, cause string) Fault {
	f := Fault{Sheet: o.sheet, Row: row, Column: c.Name, Value: value, Cause: cause, Kind: kind}
	if i, ok := o.position[c]; ok {
		f.Letter = sheet.ColumnName(i)
	}
	return f
}

// Findings collects what is wrong with an order. Faults stop a build and
// warnings do not.
type Findings struct {
	Faults   []Fault
	Warnings []Fault

	// reported holds the columns and settings whose lack needs no further word.
	reported map[string]bool
}

// Add notes faults. A missing column or setting is noted only for the first row
// that needs it, and a setting that was refused does not count as missing too.
func (f *Findings) Add(faults ...Fault) {
	for _, fault := range faults {
		missing := fault.Kind == MissingColumn || fault.Kind == MissingSetting
		if missing && f.reported[fault.Column] {
			continue
		}
		if missing || fault.Kind == BadSetting {
			if f.reported == nil {
				f.reported = map[string]bool{}
			}
			f.reported[fault.Column] = true
		}
		f.Faults = append(f.Faults, fault)
	}
}

// Warn notes warnings.
func (f *Findings) Warn(warnings ...Fault) { f.Warnings = append(f.Warnings, warnings...) }
