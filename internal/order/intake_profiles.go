package order

import (
	"bytes"
	"fmt"
	"reflect"
	"slices"
	"strings"
	"time"

	"github.com/tkpers/tkpers/internal/order/profile"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/internal/sheet"
	"github.com/tkpers/tkpers/internal/sheet/table"
	"github.com/tkpers/tkpers/layout/nfdm"
	"github.com/tkpers/tkpers/layout/vsd"
)

// ProfileName returns the name for the profile of a card that was read. It is no
// number to a spreadsheet.
func ProfileName(iccsn string) string {
	const serialDigits = 10
	return "Karte-" + iccsn[max(0, len(iccsn)-serialDigits):]
}

// NameProfile makes the cells NFD and DPE name a profile, as far as it has those parts.
func (r *Row) NameProfile(p *profile.Profile) {
	for _, c := range documentColumns {
		if p.Has(c.kind) {
			c.set(r, p.Name)
		}
	}
}

// placeProfile names the card's profile in the cells NFD and DPE that are free in
// its line, and adds the rows that the workbook lacks. It changes no profile.
func (in intake) placeProfile(book *sheet.Book, line sheet.Row, card *Row, p profile.Profile, hints *report.Wording) (sheets []SheetEdits, held []Held, err error) {
	if p.NFD == nil && p.DPE == nil {
		return nil, nil, nil
	}
	shelf, err := readShelf(book)
	if err != nil {
		return nil, nil, err
	}
	for _, c := range documentColumns {
		at, present := in.position[c.Column]
		if !p.Has(c.kind) || !present || table.Blank(line.Cell(at)) || isUnread(line.Cell(at)) {
			continue
		}
		cell := table.Clean(line.Cell(at).Text)
		if !sameContent(c.kind, shelf.profile(cell), &p) {
			held = append(held, Held{c.kind, cell})
		}
		p.Drop(c.kind)
	}
	base := p.Name
	for n := 2; !shelf.admits(&p); n++ {
		p.Name = fmt.Sprint(base, "-", n)
	}
	card.NameProfile(&p)
	old := shelf.profile(p.Name)
	for _, s := range profile.Sheets {
		if rows := p.Rows(s); len(rows) > 0 && !old.Has(s.Kind) {
			sheets = append(sheets, shelf.append(s, rows, hints))
		}
	}
	return sheets, held, nil
}

// A shelf is the profiles that a workbook has, and where its sheets end.
type shelf struct {
	profiles
	sheets map[*profile.Sheet]filledSheet
}

type filledSheet struct {
	*table.Table
	lastRow, width int
}

// readShelf leaves the faults of the profiles for a check to report.
func readShelf(book *sheet.Book) (shelf, error) {
	reader := profileReader{found: new(Findings)}
	if err := reader.readBook(book); err != nil {
		return shelf{}, err
	}
	all := shelf{reader.profiles, map[*profile.Sheet]filledSheet{}}
	for _, s := range profile.Sheets {
		name, ok := findSheet(book, s.Name)
		if !ok {
			continue
		}
		t, err := s.Schema().Find(book, name)
		if err != nil {
			return all, err
		}
		if _, named := t.Position(profile.NameHeader); !named && len(t.Top) > 0 {
			return all, report.Msg("%s: the sheet %s has no column %s, so it cannot take a profile", book.Name(), name, profile.NameHeader).
				Advise("add the column, or rename the sheet")
		}
		if twice := t.RepeatedColumns(); len(twice) > 0 {
			return all, report.Errorf("%s, %w", book.Name(), twice[0])
		}
		filled := filledSheet{Table: t, lastRow: 1}
		for line, err := range book.Rows(name) {
			if err != nil {
				return all, err
			}
			filled.lastRow, filled.width = line.Number, max(filled.width, len(line.Cells))
		}
		all.sheets[s] = filled
	}
	return all, nil
}

// profile returns the profile of a name, which has no part if there is none.
func (all shelf) profile(name string) *profile.Profile {
	if known := all.byKey[profile.Key(name)]; known != nil {
		return &known.Profile
	}
	return &profile.Profile{}
}

// admits reports whether the profile's name has, of each of its parts, none or the same.
func (all shelf) admits(p *profile.Profile) bool {
	old := all.profile(p.Name)
	for _, c := range documentColumns {
		if old.Has(c.kind) && p.Has(c.kind) && !sameContent(c.kind, old, p) {
			return false
		}
	}
	return true
}

// append returns the edits that put rows below all others, and missing columns to the right.
func (all shelf) append(s *profile.Sheet, rows [][]string, hints *report.Wording) SheetEdits {
	filled, exists := all.sheets[s]
	out := SheetEdits{Sheet: s.Name, Form: profileForm(s, hints), HeaderRow: 1}
	if exists {
		out = SheetEdits{Sheet: filled.Sheet, HeaderRow: max(filled.Header.Number, 1)}
	}
	for i, c := range s.Columns {
		if !slices.ContainsFunc(rows, func(row []string) bool { return row[i] != "" }) {
			continue
		}
		at, present := i, true
		if exists {
			at, present = filled.Position(c.Name)
		}
		if !present {
			at = filled.width
			filled.width++
			out.Edits = append(out.Edits, Edit{out.HeaderRow, at, c.Name})
		}
		for n, row := range rows {
			if row[i] != "" {
				out.Edits = append(out.Edits, Edit{max(filled.lastRow, 1) + 1 + n, at, row[i]})
			}
		}
	}
	slices.SortStableFunc(out.Edits, func(a, b Edit) int { return a.Row - b.Row }) // as a table grows
	return out
}

// ThroughCells returns what a workbook gives back of a profile. The error is for one that no workbook can hold.
func ThroughCells(p *profile.Profile) (*profile.Profile, error) {
	var content bytes.Buffer
	if err := WriteProfileForms(&content, []*profile.Profile{p}, nil); err != nil {
		return nil, err
	}
	book, err := sheet.Open("-", sheet.Options{Stdin: &content})
	if err != nil {
		return nil, err
	}
	defer book.Close()
	all, err := readShelf(book)
	return all.profile(p.Name), err
}

// content returns the values of a profile's document, without the days and times of
// its last changes, which a profile may leave to the build. It is nil if there is none.
func content(k nfdm.Kind, p *profile.Profile) []nfdm.Value {
	return slices.DeleteFunc(valuesOf(k, p, &anybody), func(v nfdm.Value) bool { return strings.Contains(v.Path, "_letzte_Aktualisierung") })
}

func valuesOf(k nfdm.Kind, p *profile.Profile, holder *vsd.Data) []nfdm.Value {
	if !p.Has(k) {
		return nil
	}
	xml, _ := p.Document(k, holder, time.Unix(0, 0)) // with faults there is none, and so no value
	values, _ := nfdm.Values(k, xml)
	return values
}

// sameContent reports whether a workbook's profile has the part that a card's would give it.
func sameContent(k nfdm.Kind, old, read *profile.Profile) bool {
	back, err := ThroughCells(read)
	if err != nil || !old.Has(k) || !back.Has(k) {
		return false
	}
	if want := content(k, back); want != nil {
		return slices.Equal(content(k, old), want)
	}
	// An invalid profile has no document to compare.
	if k == nfdm.NFD {
		return reflect.DeepEqual(old.NFD, back.NFD)
	}
	return reflect.DeepEqual(old.DPE, back.DPE)
}

// Unheld warns of each value of a valid document that a card which is built from a
// profile and the holder's row would not have. The time of the last change does not count.
func Unheld(k nfdm.Kind, xml []byte, p *profile.Profile, holder *vsd.Data) (warnings []report.Message) {
	rebuilt := valuesOf(k, p, holder)
	holderRead := rebuilt != nil
	if !holderRead {
		rebuilt = valuesOf(k, p, &anybody)
	}
	var ofPerson []string
	stored, _ := nfdm.Values(k, xml)
	for _, v := range stored {
		i := slices.IndexFunc(rebuilt, func(other nfdm.Value) bool { return other.Path == v.Path })
		switch _, element, personal := strings.Cut(v.Path, "/Versicherter/"); {
		case i >= 0 && rebuilt[i] == v, strings.Contains(v.Path, "_letzte_Aktualisierung_"):
		case personal:
			ofPerson = append(ofPerson, element)
		case i >= 0:
			warnings = append(warnings, report.Msg("the card's %v has %q in %s, which its cell gives back as %q", k, v.Text, v.Path, rebuilt[i].Text))
		default:
			warnings = append(warnings, report.Msg("the card's %v has %q in %s, which no cell gives back", k, v.Text, v.Path))
		}
	}
	if holderRead && ofPerson != nil {
		warnings = append(warnings, report.Msg("the person in the card's %v is not that of its VSD (%v), and a build takes the row's", k, report.List(", ", ofPerson)))
	}
	return warnings
}
