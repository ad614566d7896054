package order

import (
	"cmp"
	"slices"
	"strings"

	"github.com/tkpers/tkpers/internal/order/profile"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/internal/sheet"
	"github.com/tkpers/tkpers/internal/sheet/table"
	"github.com/tkpers/tkpers/layout/nfdm"
)

// Unread stands in a cell whose value could not be read from a card.
const Unread = "#UNREAD"

var errUnread = report.Msg("this could not be read from the card").Advise("enter the value, or clear the cell if there is none")

func isUnread(in sheet.Cell) bool { return strings.EqualFold(strings.TrimSpace(in.Text), Unread) }

// An Edit is the new text of one cell. Rows count from 1 and columns from 0.
type Edit struct {
	Row, Column int
	Text        string
}

// SheetEdits are the edits of one sheet. Those in its HeaderRow start a column.
type SheetEdits struct {
	Sheet string
	// Form is the header of a sheet that has to be added first.
	Form      []sheet.Column
	HeaderRow int
	Edits     []Edit
}

// Held is a cell NFD or DPE that stays, though it does not name a profile with the card's document.
type Held struct {
	Kind nfdm.Kind
	Cell string
}

// A Placement says how a card that was read gets into an existing workbook.
type Placement struct {
	// SheetEdits are those of the sheet of cards.
	SheetEdits
	Row int
	// Known is true if the row was the card's before. Then only the cells marked
	// [Unread] and an empty NFD or DPE change, and Kept names the columns that differ from the card.
	Known bool
	Kept  []string
	// Unread names the columns that are marked afterwards.
	Unread []string
	// Profile is the name that the row's cell NFD or DPE gets, if any, and
	// ProfileSheets add what the workbook lacks of it.
	Profile       string
	ProfileSheets []SheetEdits
	Held          []Held
}

// Sheets returns all edits, by sheet.
func (p Placement) Sheets() []SheetEdits {
	return append([]SheetEdits{p.SheetEdits}, p.ProfileSheets...)
}

// Place finds the row for a card: the one with its ICCSN, or else the one below
// all others. Columns that the card needs and the order lacks go to the right.
// The profile has those of the card's documents that were read.
func Place(path string, card Row, documents profile.Profile, hints *report.Wording) (Placement, error) {
	book, err := sheet.Open(path, Options{}.Reading())
	if err != nil {
		return Placement{}, err
	}
	defer book.Close()
	if book.Sheets()[0] == "" {
		return Placement{}, report.Errorf("%s is a text file, not a workbook", path)
	}
	cards, err := findCards(book)
	if err != nil {
		return Placement{}, err
	}
	if cards.Known() == 0 && len(cards.Top) > 0 {
		return Placement{}, report.Msg("%s is not an order, as no row names columns such as Vorname and Nachname", path).Advise("choose another file")
	}
	if twice := cards.RepeatedColumns(); len(twice) > 0 {
		return Placement{}, report.Errorf("%s, %w", book.Name(), twice[0])
	}
	in := intake{headerOf(cards), max(cards.Header.Number, 1)}
	line, width, err := in.lineOf(book, card.ICCSN)
	if err != nil {
		return Placement{}, err
	}
	sheets, held, err := in.placeProfile(book, line, &card, documents, hints)
	if err != nil {
		return Placement{}, err
	}
	p := in.place(&card, line, width)
	p.Profile, p.ProfileSheets, p.Held = cmp.Or(card.NFD, card.DPE), sheets, held
	for _, s := range p.Sheets() {
		if err := s.checkMerged(book); err != nil {
			return p, err
		}
	}
	return p, nil
}

func (s SheetEdits) checkMerged(book *sheet.Book) error {
	for _, r := range book.Merged(s.Sheet) {
		if slices.ContainsFunc(s.Edits, func(e Edit) bool {
			return r.FirstRow <= e.Row && e.Row <= r.LastRow && r.FirstColumn <= e.Column && e.Column <= r.LastColumn
		}) {
			return report.Msg("%s, sheet %s: the merged cells %v are in the way of the card's row", book.Name(), s.Sheet, r).Advise("unmerge them")
		}
	}
	return nil
}

// An intake is a sheet that takes in cards.
type intake struct {
	*header
	headerRow int
}

// lineOf returns the line with an ICCSN, or else the first free one, and how
// many columns the sheet uses.
func (in intake) lineOf(book *sheet.Book, number string) (found sheet.Row, width int, err error) {
	at, numbered := in.position[iccsnColumn]
	last := in.headerRow
	for line, err := range book.Rows(in.sheet) {
		if err != nil {
			return found, 0, err
		}
		width, last = max(width, len(line.Cells)), line.Number
		if numbered && found.Number == 0 && line.Number > in.headerRow {
			if stated, err := table.ICCSN(line.Cell(at)); err == nil && stated == number {
				found = line
			}
		}
	}
	if found.Number == 0 {
		found.Number = last + 1
	}
	return found, width, nil
}

func (in intake) place(card *Row, line sheet.Row, width int) Placement {
	// A row with no more than the ICCSN is waiting for its card.
	known := slices.ContainsFunc(columns, func(c *Column) bool {
		at, ok := in.position[c]
		return ok && (c.field == nil || c == categoryColumn) && !table.Blank(line.Cell(at))
	})
	p := Placement{SheetEdits: SheetEdits{Sheet: in.sheet, HeaderRow: in.headerRow}, Row: line.Number, Known: known}
	var stated Row
	in.readCells(line, &stated) // its faults are for a check to report
	for _, c := range columns {
		value := c.get(card)
		at, present := in.position[c]
		marked := present && isUnread(line.Cell(at))
		switch {
		case marked && value == Unread:
		case marked:
			p.Edits = append(p.Edits, Edit{p.Row, at, value})
		case known && c != nfdColumn && c != dpeColumn:
			if c.field == nil && value != Unread && value != c.get(&stated) {
				p.Kept = append(p.Kept, c.Name)
			}
			continue
		case value == "":
		case present:
			p.Edits = append(p.Edits, Edit{p.Row, at, value})
		default:
			p.Edits = append(p.Edits, Edit{in.headerRow, width, c.Name}, Edit{p.Row, width, value})
			width++
		}
		if value == Unread {
			p.Unread = append(p.Unread, c.Name)
		}
	}
	return p
}

// Unread returns the columns in which a row is marked as [Unread].
func (r *Row) Unread() []string {
	var names []string
	for _, c := range columns {
		if c.get(r) == Unread {
			names = append(names, c.Name)
		}
	}
	return names
}
