package read

import (
	"bytes"
	"cmp"
	"fmt"
	"strings"
	"time"

	"github.com/tkpers/tkpers/iccsn"
	"github.com/tkpers/tkpers/internal/reader"
	"github.com/tkpers/tkpers/layout/vsd"
)

// A Field is a name and a value.
type Field [2]string

// FieldHeader names the cells of a [Field].
var FieldHeader = []string{"field", "value"}

// Cells returns the field as a row.
func (f Field) Cells() []string { return f[:] }

// Fields returns the card as the rows of a table. Call it on the result of [Card.In].
func (c Card) Fields() []Field {
	fields := append(c.Terminal.fields(), c.summary()...)
	for _, e := range vsd.Elements() {
		if value := c.VSD.Get(e); value != "" {
			fields = append(fields, Field{e.String(), value})
		}
	}
	for _, file := range c.Files {
		fields = append(fields, file.fields()...)
	}
	for _, finding := range c.Findings {
		fields = append(fields, Field{"Finding", finding.String()})
	}
	for _, note := range c.Notes {
		fields = append(fields, Field{"Note", note.String()})
	}
	return fields
}

func (t *Terminal) fields() []Field {
	if t == nil {
		return nil
	}
	fields := []Field{{"Terminal", t.Kind}}
	if t.Stamp != (reader.Stamp{}) {
		fields = append(fields, Field{"Read on", cmp.Or(t.Read, "unknown")}, Field{"Approval number", cmp.Or(t.Approval, "unknown")})
	}
	return fields
}

func (c *Card) summary() []Field {
	if c.Forerunner {
		fields := []Field{{"Generation", c.Generation}}
		if c.KVK != nil {
			for _, f := range *c.KVK {
				fields = append(fields, Field{f.Name, f.Value})
			}
		}
		return fields
	}
	number, hca := c.ICCSN.String(), "unlocked"
	if c.ICCSN == (iccsn.ICCSN{}) {
		number = "unknown"
	}
	if c.Locked {
		hca = "locked"
	} else if !c.HasHCA {
		hca = "absent"
	}
	fields := []Field{{"ICCSN", number}, {"Generation", c.Generation}, {"DF.HCA", hca}}
	s := c.Status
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
	return append(fields, Field{"Status", state}, Field{"Written", written}, Field{"Schema", s.Schema.String()})
}

// fields leaves out the records that were never used.
func (f File) fields() []Field {
	name := string(f.Name)
	switch {
	case !f.Unreadable.IsZero():
		return []Field{{name, "not read: " + f.Unreadable.String()}}
	case f.XML != "":
		return []Field{{name, strings.Join(strings.Fields(f.XML), " ")}}
	case !unused(f.Data):
		return []Field{{name, fmt.Sprintf("%X", []byte(f.Data))}}
	}
	var fields []Field
	for i, record := range f.Records {
		if !unused(record) {
			fields = append(fields, Field{fmt.Sprintf("%s %d", name, i+1), fmt.Sprintf("%X", []byte(record))})
		}
	}
	if fields == nil {
		return []Field{{name, "empty"}}
	}
	return fields
}

func unused(data []byte) bool { return len(bytes.Trim(data, "\x00")) == 0 }
