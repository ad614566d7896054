package report

import "strconv"

// FaultKind sorts faults by their cause, for programs and for counts.
type FaultKind string

// A Fault is something wrong in a table, and where it stands. Parts of the
// place that do not apply are zero: a CSV file has no sheet, an option no row.
type Fault struct {
	// File is empty unless the place is in another file than the one that was checked. The cause names it then.
	File  string `json:"-"`
	Sheet string `json:"sheet"`
	Row   int    `json:"row"`
	// Column is the name of a column, or the option of a setting.
	Column Phrase    `json:"column"`
	Letter string    `json:"letter"`
	Value  string    `json:"value"`
	Cause  Message   `json:"cause"`
	Kind   FaultKind `json:"kind"`
}

// FaultHeader names the values of [Fault.Cells].
var FaultHeader = []string{"sheet", "row", "column", "letter", "value", "cause", "kind"}

// Cells returns the fault as a line of a table.
func (f Fault) Cells() []string {
	row := ""
	if f.Row > 0 {
		row = strconv.Itoa(f.Row)
	}
	return []string{f.Sheet, row, string(f.Column), f.Letter, Conceal(f.Value), f.Cause.String(), string(f.Kind)}
}

// MarshalJSON conceals a value that looks like a key.
func (f Fault) MarshalJSON() ([]byte, error) {
	type fields Fault
	f.Value = Conceal(f.Value)
	text, err := newJSONEncoder("", "").encode(fields(f))
	return []byte(text), err
}

// In returns the fault in a front end's wording.
func (f Fault) In(w *Wording) Fault {
	f.Column, f.Cause = Phrase(w.Say(f.Column)), f.Cause.In(w)
	f.Value = w.Conceal(f.Value)
	return f
}

// Tell returns the place and the cause as one line.
func (f Fault) Tell() Message {
	var place []Message
	add := func(known bool, format string, part any) {
		if known {
			place = append(place, Msg(format, part))
		}
	}
	add(f.Sheet != "", "sheet %s", f.Sheet)
	add(f.Row > 0, "row %d", f.Row)
	add(f.Letter != "", "column %s", f.Letter)
	add(f.Column != "", "%s", f.Column)
	add(f.Value != "", "%q", f.Value)
	if len(place) == 0 {
		return f.Cause
	}
	return Msg("%v: %w", List(", ", place), f.Cause)
}

func (f Fault) Error() string { return f.Tell().In(f.Cause.wording).String() }
