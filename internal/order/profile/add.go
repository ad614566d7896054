package profile

import (
	"reflect"
	"slices"
	"strconv"
	"strings"

	"github.com/tkpers/tkpers/internal/codec/latin9"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/layout/nfdm"
)

// A Fault is why a cell of a row cannot be taken.
type Fault struct {
	// Column counts from 0.
	Column int
	Reason error
}

// Add takes a row of a sheet, with a cell for each column in its [Form]. After a
// fault the profile is of no use, but takes further rows to find theirs. It is
// for the caller to keep to [Sheet.MaxRows].
func (p *Profile) Add(s *Sheet, cells []string) (faults []Fault) {
	entry, err := p.newEntry(s, cells)
	if err != nil {
		faults = append(faults, Fault{1, err})
	}
	cells = slices.Clone(cells)
	for i, c := range s.Columns {
		if cells[i] == "" || c.field == "" {
			continue
		}
		if code, _, _ := strings.Cut(cells[i], " "); c.label(code) == cells[i] {
			cells[i] = code
		}
		err := c.Check(cells[i])
		if err == nil && entry.IsValid() {
			err = s.checkPlace(c, entry, cells)
		}
		if err != nil {
			faults = append(faults, Fault{i, err})
			cells[i] = ""
		}
	}
	if entry.IsValid() {
		s.fill(entry, cells)
	}
	return faults
}

// Check returns why the column cannot hold a cell that is not empty.
func (c *Column) Check(cell string) error {
	rule := c.rule()
	switch {
	case c.Form == Flag && cell != Yes && cell != No:
		return report.Errorf("must be %s or %s", Yes, No)
	case c.Form == Flag, cell == Nil && rule.Nillable:
		return nil
	case cell == Nil:
		return report.Msg("the schema does not allow this element to be nil").Advise("clear the cell")
	case cell == Empty:
		return rule.Check("")
	}
	if err := latin9.Check(cell); err != nil {
		return err
	}
	return rule.Check(cell)
}

// checkPlace refuses a cell that its entry has no place for, or that a cell to its left excludes.
func (s *Sheet) checkPlace(c *Column, entry reflect.Value, cells []string) error {
	if _, ok := entry.Type().FieldByName(steps(c.field)[0]); !ok {
		return report.Msg("a row for %s has no such value", cells[1]).Advise("clear the cell")
	}
	for _, choice := range choices {
		if !strings.HasPrefix(c.field, choice[1]+".") {
			continue
		}
		for i, other := range s.Columns {
			if cells[i] != "" && strings.HasPrefix(other.field, choice[0]+".") {
				return report.Msg("a row has either %s or %s", other.Name, c.Name).Advise("clear one of them")
			}
		}
	}
	return nil
}

// fill stores the cells, and then what the empty ones imply. That goes from the
// right, so that Art still sees whether a surname was given.
func (s *Sheet) fill(entry reflect.Value, cells []string) {
	for i, c := range s.Columns {
		if cells[i] != "" && c.field != "" {
			setCell(reach(entry, c.field), cells[i])
		}
	}
	for i, c := range slices.Backward(s.Columns) {
		if cells[i] != "" || c.field == "" {
			continue
		}
		if implied := c.implied(entry); implied != "" {
			setCell(reach(entry, c.field), implied)
		}
	}
}

// newEntry returns the empty entry that a row is to fill.
func (p *Profile) newEntry(s *Sheet, cells []string) (reflect.Value, error) {
	document, field := p.part(s.Kind), s.fields[0]
	switch {
	case s == ingredients:
		m, err := p.medicine(cells[1])
		if err != nil {
			return reflect.Value{}, err
		}
		return grow(reflect.ValueOf(&m.Wirkstoffe).Elem()), nil
	case s.Chooses():
		field = cells[1]
		if !slices.Contains(s.fields, field) {
			return reflect.Value{}, report.Errorf("must be one of %v", report.List(", ", s.fields))
		}
		if find(document, field).IsValid() {
			return reflect.Value{}, report.Msg("the profile %s has this declaration already", p.Name).Advise("remove one of the rows")
		}
	}
	entry := reach(document, field)
	if entry.Kind() == reflect.Slice {
		return grow(entry), nil
	}
	if s == consent {
		entry.SetZero()
	}
	return entry, nil
}

// medicine returns the medicine at a place from 1, or the only one with a name.
func (p *Profile) medicine(cell string) (*nfdm.Arzneimittel, error) {
	if cell == "" {
		return nil, report.Msg("the row names no medicine").Advise("enter its name as on the sheet %s", medication.Name)
	}
	entries := p.NFD.Medikation
	if n, err := strconv.Atoi(cell); err == nil && 1 <= n && n <= len(entries) && entries[n-1].Arzneimittel != nil {
		return entries[n-1].Arzneimittel, nil
	}
	var named []*nfdm.Arzneimittel
	for _, entry := range entries {
		if m := entry.Arzneimittel; m != nil && Key(m.Name) == Key(cell) {
			named = append(named, m)
		}
	}
	if len(named) != 1 {
		return nil, report.Msg("on the sheet %s, the profile %s has %v of this name", medication.Name, p.Name, report.Counted(len(named), "medicine")).
			Advise("enter a name that it has once, or the place among its rows, from 1")
	}
	return named[0], nil
}
