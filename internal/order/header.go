package order

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"
	"sync"

	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/internal/sheet"
	"github.com/tkpers/tkpers/internal/sheet/table"
)

var schema = sync.OnceValue(func() *table.Schema {
	names := map[*Column]table.Names{}
	for _, c := range columns {
		names[c] = append(table.Names{c.Name}, c.Aliases...)
	}
	names[iccsnColumn] = append(names[iccsnColumn], table.ICCSNHeaders...)
	for header, c := range columnsByHeader() {
		names[c] = append(names[c], header)
	}
	return table.NewSchema(slices.Collect(maps.Values(names))...)
})

// Reading returns the options with which an order is opened.
func (f Flags) Reading() sheet.Options {
	return schema().Reading(sheet.Options{Encoding: f.Encoding, Stdin: f.Stdin})
}

// findCards returns the table on the sheet Karten, or else on the one sheet
// whose header is clearly that of an order.
func findCards(book *sheet.Book) (*table.Table, error) {
	if name, ok := findSheet(book, cardsSheet); ok {
		return schema().Find(book, name)
	}
	tables, err := schema().FindAll(book)
	if err != nil {
		return nil, err
	}
	tables = slices.DeleteFunc(tables, func(t *table.Table) bool { return fold(t.Sheet) == fold(settingsSheet) })
	if slices.ContainsFunc(tables, func(t *table.Table) bool { return len(t.Top) > 0 }) {
		tables = slices.DeleteFunc(tables, func(t *table.Table) bool { return len(t.Top) == 0 })
	}
	weight := func(t *table.Table) int {
		if t.Empty() {
			return 0
		}
		return t.Known()
	}
	slices.SortStableFunc(tables, func(a, b *table.Table) int { return cmp.Compare(weight(b), weight(a)) })
	if len(tables) == 1 || len(tables) > 1 && weight(tables[1]) < min(weight(tables[0]), rivalColumns) {
		return tables[0], nil
	}
	return nil, report.Errorf("%s: no sheet is called %s, and the headers do not tell which has the cards (there are: %s): give that name to the sheet with the cards",
		book.Name(), cardsSheet, strings.Join(book.Sheets(), ", "))
}

// rivalColumns is how many known columns make a second sheet look like an
// order too, and not like a list of codes or contacts.
const rivalColumns = 5

// readHeader finds the columns, and makes sure that a card follows.
func (o *Order) readHeader(found *Findings) error {
	t, err := findCards(o.book)
	if err != nil {
		return err
	}
	o.table, o.sheet = t, t.Sheet
	if t.Known() == 0 && !t.Empty() {
		found.Add(Fault{
			Sheet: o.sheet, Row: t.Top[0].Number, Value: shown(t.Top[0].Cells[0]), Kind: BadSheet,
			Cause: fmt.Sprintf("one of the first %d rows must name the columns, such as Vorname and Nachname", sheet.HeaderRows),
		})
		return nil
	}
	o.placeColumns()
	found.Add(faultsOf(BadColumn, t.Twice())...)
	found.Warn(faultsOf(BadSheet, t.Skipped())...)
	found.Warn(faultsOf(BadColumn, t.Unknown())...)
	if t.Empty() {
		found.Add(Fault{Sheet: o.sheet, Kind: BadSheet, Cause: "the order has no cards: it needs a header and one row a card"})
	}
	return nil
}

func (o *Order) placeColumns() {
	cells := o.table.Header.Cells
	o.header, o.named, o.position = make([]*Column, len(cells)), make([]bool, len(cells)), map[*Column]int{}
	for i, cell := range cells {
		o.named[i] = !blank(cell)
	}
	for _, c := range columns {
		if i, ok := o.table.Position(c.Name); ok {
			o.header[i], o.position[c] = c, i
		}
	}
}

// Review adds what only a complete run of [Order.Lines] shows: merged cells and hidden rows.
func (o *Order) Review(found *Findings) {
	found.Add(faultsOf(Merged, o.table.Merged())...)
	found.Warn(faultsOf(Hidden, o.table.Hidden())...)
}
