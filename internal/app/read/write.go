package read

import (
	"fmt"
	"io"
	"strings"
	"time"

	"github.com/tkpers/tkpers/iccsn"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/layout/vsd"
)

type field [2]string

func (f field) Cells() []string { return f[:] }

// Write prints the card: as JSON one object, and otherwise one field a row.
func (v *Card) Write(w io.Writer, format report.Format) error {
	if format == report.JSON {
		return report.WriteJSON(w, v)
	}
	return v.writeRows(w, format, v.summary())
}

// writeRows prints the fields, and below them the card's data.
func (v *Card) writeRows(w io.Writer, format report.Format, fields []field) error {
	for _, e := range vsd.Elements() {
		if value := v.VSD.Get(e); value != "" {
			fields = append(fields, field{e.String(), value})
		}
	}
	for _, file := range v.Files {
		fields = append(fields, file.fields()...)
	}
	for _, finding := range v.Findings {
		fields = append(fields, field{"Finding", finding})
	}
	for _, note := range v.Notes {
		fields = append(fields, field{"Note", note})
	}
	return report.Write(w, format, []string{"field", "value"}, fields)
}

func (v *Card) summary() []field {
	if v.turnedAway {
		fields := []field{{"Generation", v.Generation}}
		if v.KVK != nil {
			for _, f := range *v.KVK {
				fields = append(fields, field{f.Name, f.Value})
			}
		}
		return fields
	}
	number, hca := v.ICCSN.String(), "unlocked"
	if v.ICCSN == (iccsn.ICCSN{}) {
		number = "unknown"
	}
	if v.Locked {
		hca = "locked"
	} else if !v.hasHCA {
		hca = "absent"
	}
	fields := []field{{"ICCSN", number}, {"Generation", v.Generation}, {"DF.HCA", hca}}
	s := v.Status
	if s == nil {
		return fields
	}
	state, written := "consistent", "never"
	if s.Open {
		state = "open transaction"
	}
	if !s.Time.IsZero() {
		written = s.Time.Format(time.RFC3339)
	}
	return append(fields, field{"Status", state}, field{"Written", written}, field{"Schema", s.Schema.String()})
}

// fields leaves out the records that were never used.
func (f File) fields() []field {
	name := string(f.Name)
	switch {
	case f.Unreadable != "":
		return []field{{name, "not read: " + f.Unreadable}}
	case f.XML != "":
		return []field{{name, strings.Join(strings.Fields(f.XML), " ")}}
	case !unused(f.Data):
		return []field{{name, f.Data}}
	}
	var fields []field
	for i, record := range f.Records {
		if !unused(record) {
			fields = append(fields, field{fmt.Sprintf("%s %d", name, i+1), record})
		}
	}
	if fields == nil {
		return []field{{name, "empty"}}
	}
	return fields
}

func unused(hex string) bool { return strings.Trim(hex, "0") == "" }
