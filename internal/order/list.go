package order

import (
	"io"
	"slices"

	"github.com/tkpers/tkpers/internal/order/profile"
	"github.com/tkpers/tkpers/internal/report"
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
	// Wording is that of the words on the sheet of changes. Names of sheets and columns never change.
	Wording *report.Wording

	order        *Order
	maker        *Maker
	registeredIn string
	out          *sheet.Writer
	columns      []*Column
	// listed and cells are the row that is being written.
	listed Row
	cells  []string
	// categorised is true once a card has a category.
	categorised bool
}

// NewList starts a list with the order's columns and those that a build fills.
// The path registeredIn is that of the register as seen from the batch, or empty.
func NewList(w io.Writer, o *Order, m *Maker, registeredIn string) (*List, error) {
	l := &List{order: o, maker: m, registeredIn: registeredIn, out: sheet.NewWriter(w)}
	var titles []sheet.Column
	for _, c := range columns {
		filled := c == iccsnColumn || c == kvnrColumn || c == canColumn && m.can != ""
		if !m.has(c) && !filled {
			continue
		}
		l.columns = append(l.columns, c)
		titles = append(titles, sheet.Column{Header: c.Name, Width: c.width()})
	}
	l.cells = make([]string, len(l.columns))
	return l, l.out.Sheet(CardsSheet, titles)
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

// Close writes the changes, the profiles in use and the settings, and ends the workbook.
func (l *List) Close() error {
	if err := l.addChanges(); err != nil {
		return err
	}
	if err := profile.Write(l.out, l.maker.sources.used()); err != nil {
		return err
	}
	if err := l.out.Sheet(settingsSheet, settingsHeader); err != nil {
		return err
	}
	for _, s := range settings {
		if s == canSetting { // each row has its own
			continue
		}
		value := s.get(l.maker.terms)
		if value == "" && slices.Contains(outfitSettings, s) {
			continue
		}
		if err := l.out.Row([]string{s.Name, value}); err != nil {
			return err
		}
	}
	if l.registeredIn != "" {
		if err := l.out.Row([]string{registeredInSetting.Name, l.registeredIn}); err != nil {
			return err
		}
	}
	return l.out.Close()
}
