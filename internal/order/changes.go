package order

import (
	"github.com/tkpers/tkpers/internal/order/catalog"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/internal/sheet"
	"github.com/tkpers/tkpers/layout/vsd"
)

// changesSheet is the lab's expected result: what each card's update changes.
const changesSheet = "Änderungen"

var changesHeader = []sheet.Column{
	{Header: iccsnColumn.Name, Width: wideColumn},
	{Header: kvnrColumn.Name, Width: narrowColumn},
	{Header: categoryColumn.Name, Width: narrowColumn},
	{Header: "Element", Width: wideColumn},
	{Header: "Vorher", Width: 2 * wideColumn},
	{Header: "Nachher", Width: 2 * wideColumn},
}

// A change is a line of that sheet. An absent element is "".
type change struct{ element, before, after string }

// changes returns what a row's update changes, and what its certificates must be like.
func (t *terms) changes(row *Row, w *report.Wording) []change {
	var changes []change
	s, category := t.states(row), row.category()
	for _, e := range vsd.Elements() {
		if before, after := s.before.Get(e), s.after.Get(e); before != after {
			changes = append(changes, change{columnOf(e).Name, before, after})
		}
	}
	if lock := category.Lock; lock.Before != lock.After {
		changes = append(changes, change{"DF.HCA", w.Say(catalog.LockWord(lock.Before)), w.Say(catalog.LockWord(lock.After))})
	}
	if rule := category.Certificates(t.year()); rule != nil {
		demand := w.Text(report.Msg("%v", rule))
		changes = append(changes, change{w.Say("AUT certificate"), demand, demand})
	}
	return changes
}

// addChanges ends the sheet of cards and writes that of the changes. A workbook
// is written sheet by sheet, so it reads the order once more if a card has a category.
func (l *List) addChanges() error {
	if err := l.out.Sheet(changesSheet, changesHeader); err != nil || !l.categorised {
		return err
	}
	var row Row
	for line, err := range l.order.Lines() {
		if err != nil {
			return err
		}
		if _, err := l.maker.complete(line, &row); err != nil {
			return err
		}
		for _, c := range l.maker.changes(&row, l.Wording) {
			if err := l.out.Row([]string{row.ICCSN, row.VSD.KVNR, row.Category, c.element, c.before, c.after}); err != nil {
				return err
			}
		}
	}
	return nil
}
