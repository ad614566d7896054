package read

import (
	"bytes"
	"cmp"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/tkpers/tkpers/iccsn"
	"github.com/tkpers/tkpers/internal/reader"
	"github.com/tkpers/tkpers/internal/report"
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
	fields := append(c.ChipFields(), c.VSDFields()...)
	for _, entry := range c.Entries {
		fields = append(fields, entry.fields()...)
	}
	fields = append(fields, c.FileFields()...)
	for _, finding := range c.Findings {
		fields = append(fields, Field{c.say("Finding"), finding.String()})
	}
	for _, note := range c.Notes {
		fields = append(fields, Field{c.say("Note"), note.String()})
	}
	return fields
}

// ChipFields are those of [Card.Fields] that tell what the card is, and in which state.
func (c Card) ChipFields() []Field { return append(c.terminalFields(), c.summary()...) }

// VSDFields are the elements of the VSD that have a value.
func (c Card) VSDFields() (fields []Field) {
	for _, e := range vsd.Elements() {
		if value := c.VSD.Get(e); value != "" {
			fields = append(fields, Field{e.String(), value})
		}
	}
	return fields
}

// FileFields are those of [Card.Fields] that show the bytes of the files.
func (c Card) FileFields() (fields []Field) {
	for _, file := range c.Files {
		fields = append(fields, c.fileFields(file)...)
	}
	return fields
}

// say returns a phrase in the card's wording.
func (c *Card) say(p report.Phrase) string { return c.wording.Text(word(p)) }

func (e Entry) fields() (fields []Field) {
	name := fmt.Sprintf("%v %v", e.Kind, e.Title)
	if !e.Headline.IsZero() || len(e.Details) == 0 {
		fields = append(fields, Field{name, e.Headline.String()})
	}
	for _, d := range e.Details {
		fields = append(fields, Field{name + ": " + d.Label.String(), d.Value.String()})
	}
	return fields
}

func (c *Card) terminalFields() []Field {
	t := c.Terminal
	if t == nil {
		return nil
	}
	fields := []Field{{c.say("Terminal"), t.Kind}}
	if t.Stamp != (reader.Stamp{}) {
		fields = append(fields, Field{c.say("Read on"), cmp.Or(t.Read, c.say("unknown"))}, Field{c.say("Approval number"), cmp.Or(t.Approval, c.say("unknown"))})
	}
	return fields
}

func (c *Card) summary() []Field {
	if c.Forerunner {
		fields := []Field{{c.say("Generation"), c.Generation}}
		if c.KVK != nil {
			for _, f := range *c.KVK {
				fields = append(fields, Field{f.Name, f.Value})
			}
		}
		return fields
	}
	number, hca := c.ICCSN.String(), c.say("unlocked")
	if c.ICCSN == (iccsn.ICCSN{}) {
		number = c.say("unknown")
	}
	if c.Locked {
		hca = c.say("locked")
	} else if !c.HasHCA {
		hca = c.say("absent")
	}
	fields := []Field{{"ICCSN", number}, {c.say("Generation"), c.Generation}, {"DF.HCA", hca}}
	s := c.Status
	if s == nil {
		return fields
	}
	state, written := c.say("consistent"), c.say("never")
	if s.Open {
		state = c.say("open transaction")
	}
	if !s.Time.IsZero() {
		written = s.Time.Format(time.RFC3339)
	}
	return append(fields, Field{c.say("Status"), state}, Field{c.say("Written"), written}, Field{c.say("Schema"), s.Schema.String()})
}

// fileFields leaves out the records that were never used.
func (c *Card) fileFields(f File) []Field {
	name := string(f.Name)
	switch {
	case !f.Unreadable.IsZero():
		return []Field{{name, c.wording.Text(report.Msg("not read: %s", f.Unreadable))}}
	case f.XML != "":
		return []Field{{name, strings.Join(strings.Fields(f.XML), " ")}}
	case !unused(f.Data):
		return []Field{{name, fmt.Sprintf("%X", []byte(f.Data))}}
	}
	var fields []Field
	for i, record := range f.Records {
		if slices.Contains(f.Inactive, i+1) {
			fields = append(fields, Field{fmt.Sprintf("%s %d", name, i+1), c.say("deactivated")})
		} else if !unused(record) {
			fields = append(fields, Field{fmt.Sprintf("%s %d", name, i+1), fmt.Sprintf("%X", []byte(record))})
		}
	}
	if fields == nil {
		return []Field{{name, c.say("empty")}}
	}
	return fields
}

func unused(data []byte) bool { return len(bytes.Trim(data, "\x00")) == 0 }
