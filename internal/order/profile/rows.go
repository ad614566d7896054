package profile

import (
	"reflect"
	"slices"
	"strconv"
	"strings"

	"github.com/tkpers/tkpers/layout/nfdm"
)

// Rows returns the profile's rows on a sheet, with a cell for each column.
// Added to an empty profile, sheet by sheet, they give the same documents.
func (p *Profile) Rows(s *Sheet) (rows [][]string) {
	if !p.Has(s.Kind) {
		return nil
	}
	if s == ingredients {
		return p.ingredientRows()
	}
	for _, field := range s.fields {
		switch v := find(p.part(s.Kind), field); {
		case !v.IsValid():
		case v.Kind() == reflect.Slice:
			for i := range v.Len() {
				rows = append(rows, p.row(s, v.Index(i), ""))
			}
		default:
			row := p.row(s, v, field)
			if field != "" || strings.Join(row[1:], "") != "" || s.Kind == nfdm.DPE && p.hasBareDPE() {
				rows = append(rows, row)
			}
		}
	}
	return rows
}

// hasBareDPE reports whether no entry shows that the profile has a DPE. An NFD always has its consent.
func (p *Profile) hasBareDPE() bool {
	d := p.DPE
	return d.Einwilligung == nil && d.Organspende == nil && d.Vorsorgevollmacht == nil && d.Patientenverfuegung == nil
}

// ingredientRows leaves out each medicine's first ingredient, which stands in its own row.
func (p *Profile) ingredientRows() (rows [][]string) {
	for i, entry := range p.NFD.Medikation {
		m := entry.Arzneimittel
		if m == nil || len(m.Wirkstoffe) == 0 {
			continue
		}
		name := m.Name
		if meant, _ := p.medicine(name); meant != m {
			name = strconv.Itoa(i + 1)
		}
		for _, w := range m.Wirkstoffe[1:] {
			rows = append(rows, p.row(ingredients, reflect.ValueOf(w), name))
		}
	}
	return rows
}

// row returns the cells of an entry. The choice is the cell that says which entry is meant, if the sheet has one.
func (p *Profile) row(s *Sheet, entry reflect.Value, choice string) []string {
	cells := []string{p.Name}
	for _, c := range s.Columns[1:] {
		if c.field == "" {
			cells = append(cells, choice)
		} else {
			cells = append(cells, c.cell(entry))
		}
	}
	return cells
}

func (c *Column) cell(entry reflect.Value) string {
	v := find(entry, c.field)
	if !v.IsValid() {
		return ""
	}
	cell := cellOf(v)
	// A medicine without any value would be lost if these cells were empty too.
	if c.follows != "" && cell == c.implied(entry) && !find(entry, c.group()).IsZero() {
		return ""
	}
	last, _ := find(entry, c.group()).Type().FieldByName(c.field[strings.LastIndex(c.field, ".")+1:])
	switch {
	case cell == "" && (c.Default != "" || last.Type.Kind() == reflect.Pointer):
		return Empty
	case cell == last.Tag.Get("default"):
		return ""
	}
	return c.label(cell)
}

// implied returns what an empty cell means in an entry. It is "" for nothing.
func (c *Column) implied(entry reflect.Value) string {
	group := find(entry, c.group())
	switch {
	case !group.IsValid() && !c.demanded:
		return ""
	case c.follows != "" && find(entry, c.follows).IsZero():
		return No
	case c.follows != "":
		return Yes
	case slices.Contains([]string{"Art", "Indikation.Art"}, c.field):
		return string(impliedArt(group))
	}
	return c.Default
}

func impliedArt(group reflect.Value) nfdm.Art {
	surname := find(group, "Nachname")
	if find(group, "Institution").IsValid() && (!surname.IsValid() || surname.IsZero()) {
		return nfdm.ArtInstitution
	}
	return nfdm.ArtArzt
}

// part returns the profile's part of a kind, and starts it if there is none.
func (p *Profile) part(k nfdm.Kind) reflect.Value {
	if k == nfdm.DPE {
		if p.DPE == nil {
			p.DPE = &nfdm.Declarations{}
		}
		return reflect.ValueOf(p.DPE).Elem()
	}
	if p.NFD == nil {
		p.NFD = &nfdm.Emergency{}
		consent.fill(reflect.ValueOf(&p.NFD.Einwilligung).Elem(), make([]string, len(consent.Columns)))
	}
	return reflect.ValueOf(p.NFD).Elem()
}
