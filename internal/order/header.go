package order

import (
	"cmp"
	"slices"
	"strings"
	"sync"

	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/internal/sheet"
	"github.com/tkpers/tkpers/internal/sheet/table"
)

var schema = sync.OnceValue(func() *table.Schema {
	var names []table.Names
	for _, c := range columns {
		names = append(names, c.ownNames())
	}
	s := table.NewSchema(names...)
	for _, c := range columns {
		s.AddSynonyms(c.Name, headerSynonyms[c.Name]...)
		s.AddGuesses(c.Name, headerGuesses[c.Name]...)
	}
	return s
})

// Reading returns the options with which an order is opened.
func (o Options) Reading() sheet.Options {
	return schema().Reading(sheet.Options{Encoding: o.Encoding, Stdin: o.Stdin})
}

// findCards returns the table on the sheet Karten, or else on the one sheet
// whose header is clearly that of an order.
func findCards(book *sheet.Book) (*table.Table, error) {
	if name, ok := findSheet(book, CardsSheet); ok {
		return schema().Find(book, name)
	}
	tables, err := schema().FindAll(book)
	if err != nil {
		return nil, err
	}
	tables = slices.DeleteFunc(tables, func(t *table.Table) bool { return table.Fold(t.Sheet) == table.Fold(settingsSheet) || holdsProfiles(t) })
	if len(tables) == 0 {
		return nil, report.Msg("%s has no sheet of cards", book.Name()).Advise("add one that is called %s", CardsSheet)
	}
	if slices.ContainsFunc(tables, func(t *table.Table) bool { return len(t.Top) > 0 }) {
		tables = slices.DeleteFunc(tables, func(t *table.Table) bool { return len(t.Top) == 0 })
	}
	// An order wins over the export that it was made from, whose headers are synonyms.
	if t, ok := clearest(tables, (*table.Table).KnownByOwnName); ok && t.KnownByOwnName() >= rivalColumns {
		return t, nil
	}
	if t, ok := clearest(tables, (*table.Table).Known); ok {
		return t, nil
	}
	return nil, report.Msg("%s: no sheet is called %s, and the headers do not tell which has the cards (there are: %s)",
		book.Name(), CardsSheet, report.List(", ", book.Sheets())).Advise("give that name to the sheet with the cards")
}

// clearest returns the table with the most known columns, if it has no rival.
func clearest(tables []*table.Table, known func(*table.Table) int) (*table.Table, bool) {
	weight := func(t *table.Table) int {
		if t.Empty() {
			return 0
		}
		return known(t)
	}
	slices.SortStableFunc(tables, func(a, b *table.Table) int { return cmp.Compare(weight(b), weight(a)) })
	if len(tables) == 1 || len(tables) > 1 && weight(tables[1]) < min(weight(tables[0]), rivalColumns) {
		return tables[0], true
	}
	return nil, false
}

// rivalColumns is how many known columns make a second sheet look like an
// order too, and not like a list of codes or contacts.
const rivalColumns = 5

// checkHeader makes sure that a row names the columns, and that a card follows it.
func checkHeader(t *table.Table, found *Findings) {
	if t.Known() == 0 && !t.Empty() {
		found.Add(report.Fault{
			Sheet: t.Sheet, Row: t.Top[0].Number, Value: table.Shown(t.Top[0].Cells[0]), Kind: BadSheet,
			Cause: report.Msg("one of the first %d rows must name the columns, such as Vorname and Nachname", sheet.HeaderRows),
		})
		return
	}
	found.Add(ofKind(BadColumn, t.RepeatedColumns())...)
	found.Warn(ofKind(BadSheet, t.SkippedRows())...)
	found.Warn(ofKind(BadColumn, slices.Concat(t.UnknownColumns(), t.DoubtfulColumns(), falseFriendHeaders(t)))...)
	if t.Empty() {
		found.Add(report.Fault{Sheet: t.Sheet, Kind: BadSheet, Cause: report.Msg("the order has no cards").Advise("it needs a header and one row a card")})
	}
}

// falseFriendHeaders warns of the names from the VSD's schema that mean another column elsewhere.
func falseFriendHeaders(t *table.Table) (warnings []report.Fault) {
	for at, cell := range t.Header.Cells {
		other, ok := meantElsewhere[strings.Trim(table.Fold(cell.Text), "*:.")]
		column := schema().Column(cell.Text)
		if read, _ := t.Position(column); ok && column != "" && read == at {
			cause := report.Msg("the column is read as %s, though other programs mean %s by this name", column, other)
			warnings = append(warnings, t.AtHeader(at, column, cause.Advise("call it %s or %s", column, other)))
		}
	}
	return warnings
}

// A header says where an order's columns are.
type header struct {
	// sheet is empty for a CSV file.
	sheet string
	// columns has an entry for each position. It is nil where no column is known.
	columns []*Column
	// named is true for each position with a header, known or not.
	named    []bool
	position map[*Column]int
}

func headerOf(t *table.Table) *header {
	cells := t.Header.Cells
	h := &header{sheet: t.Sheet, columns: make([]*Column, len(cells)), position: map[*Column]int{}}
	for _, cell := range cells {
		h.named = append(h.named, !table.Blank(cell))
	}
	for _, c := range columns {
		if i, ok := t.Position(c.Name); ok {
			h.columns[i], h.position[c] = c, i
		}
	}
	return h
}

func (h *header) has(c *Column) bool {
	_, ok := h.position[c]
	return ok
}

// fault places a fault in a column of a card's row.
func (h *header) fault(row int, c *Column, kind report.FaultKind, value string, cause error) report.Fault {
	f := report.Fault{Sheet: h.sheet, Row: row, Column: report.Phrase(c.Name), Value: value, Cause: report.Of(cause), Kind: kind}
	if i, ok := h.position[c]; ok {
		f.Letter = sheet.ColumnName(i)
	}
	return f
}
