package order

import (
	"io"

	"github.com/tkpers/tkpers/internal/sheet"
)

// Widths of a list's columns, in characters.
const (
	narrowColumn = 14
	wideColumn   = 28
)

var settingsHeader = []sheet.Column{
	{Header: settingHeader, Width: wideColumn},
	{Header: valueHeader, Width: wideColumn},
}

// List writes the delivery list: the order again as a workbook, with every
// number and setting filled in. Built again, it gives the same cards.
type List struct {
	// RegisteredIn is the path of the register as seen from the batch, if there is one.
	RegisteredIn string

	order   *Order
	out     *sheet.Writer
	columns []*Column
	// listed and cells are the row that is being written.
	listed Row
	cells  []string
	// categorised is true once a card has a category.
	categorised bool
}

// NewList starts a list with the order's columns and those that a build fills.
func (o *Order) NewList(w io.Writer) (*List, error) {
	l := &List{order: o, out: sheet.NewWriter(w)}
	var header []sheet.Column
	for _, c := range columns {
		if _, ok := o.position[c]; !ok && !o.fills(c) {
			continue
		}
		l.columns = append(l.columns, c)
		header = append(header, sheet.Column{Header: c.Name, Width: c.width()})
	}
	l.cells = make([]string, len(l.columns))
	return l, l.out.Sheet(cardsSheet, header)
}

func (o *Order) fills(c *Column) bool {
	return c == iccsnColumn || c == kvnrColumn || c == canColumn && o.can != ""
}

// Add writes a card's row, without the values that its category fixes: built at
// a later time, the list gives that year's.
func (l *List) Add(row *Row) error {
	l.listed = *row
	l.listed.VSD = row.category().Personal(row.VSD)
	l.categorised = l.categorised || row.Category != ""
	for i, c := range l.columns {
		l.cells[i] = c.get(&l.listed)
	}
	return l.out.Row(l.cells)
}

// Close writes the settings and ends the workbook.
func (l *List) Close() error {
	if err := l.out.Sheet(settingsSheet, settingsHeader); err != nil {
		return err
	}
	for _, s := range settings {
		if s == canSetting { // each row has its own
			continue
		}
		if err := l.out.Row([]string{s.Name, s.get(&l.order.Settings)}); err != nil {
			return err
		}
	}
	if l.RegisteredIn != "" {
		if err := l.out.Row([]string{registeredInSetting.Name, l.RegisteredIn}); err != nil {
			return err
		}
	}
	return l.out.Close()
}
