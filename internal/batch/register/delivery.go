package register

import (
	"errors"
	"iter"
	"os"
	"slices"

	"github.com/tkpers/tkpers/iccsn"
	"github.com/tkpers/tkpers/internal/batch"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/internal/sheet"
	"github.com/tkpers/tkpers/internal/sheet/table"
	"github.com/tkpers/tkpers/kvnr"
)

// delivery is a batch or a table that is added to the register.
type delivery struct {
	// path is absolute, or empty for standard input.
	path    string
	isBatch bool
	rows    iter.Seq2[listed, error]
	Close   func() error
}

// listed is a card of a delivery, or the reason why its row is not one.
type listed struct {
	Card
	sheet string
	row   int
	fault error
}

func openDelivery(list table.Source) (*delivery, error) {
	source := list.Path
	d := &delivery{Close: func() error { return nil }}
	var err error
	if source != "-" {
		_ = batch.Recover(source) // what is still missing then is refused below
		d.path = batch.RealPath(source)
	}
	if info, err := os.Stat(d.path); err == nil && info.IsDir() {
		b, err := batch.Open(source)
		if err != nil {
			return nil, err
		}
		d.rows, d.isBatch = batchRows(b), true
		return d, nil
	}
	book, err := list.Open(deliverySchema)
	if err != nil {
		return nil, err
	}
	tables, err := deliverySchema.FindAll(book)
	tables = slices.DeleteFunc(tables, func(t *table.Table) bool { return !has(t, table.ICCSNHeaders) || !has(t, table.KVNRHeaders) })
	if err == nil && len(tables) == 0 {
		err = report.Msg("%s has no header with the columns ICCSN and KVNR", source).Advise("give the columns these names")
	}
	for _, t := range tables {
		err = errors.Join(err, t.Scan())
	}
	if err != nil {
		return nil, errors.Join(err, book.Close())
	}
	d.rows, d.Close = tableRows(list, tables), book.Close
	return d, nil
}

func batchRows(b *batch.Batch) iter.Seq2[listed, error] {
	return func(yield func(listed, error) bool) {
		row := 0
		for record, err := range b.Records() {
			row++
			card := Card{record.ICCSN.String(), string(record.KVNR), record.Category}
			if !yield(listed{Card: card, row: row}, err) {
				return
			}
		}
	}
}

var deliverySchema = table.NewSchema(table.ICCSNHeaders, table.KVNRHeaders, table.Category)

func has(t *table.Table, column table.Names) bool {
	_, ok := t.Position(column[0])
	return ok
}

func tableRows(list table.Source, tables []*table.Table) iter.Seq2[listed, error] {
	return func(yield func(listed, error) bool) {
		for _, t := range tables {
			for row, err := range t.Rows() {
				if l, ok := readListed(t, row); (ok || err != nil) && !yield(l, err) {
					return
				}
			}
			if err := errors.Join(list.Review(t), list.WarnOfStrays(t, table.ICCSNHeaders, table.KVNRHeaders)); err != nil && !yield(listed{}, err) {
				return
			}
		}
	}
}

// readListed reports whether a row has any number.
func readListed(t *table.Table, row sheet.Row) (listed, bool) {
	at := func(column table.Names) sheet.Cell {
		if i, ok := t.Position(column[0]); ok {
			return row.Cell(i)
		}
		return sheet.Cell{}
	}
	l := listed{sheet: t.Sheet, row: row.Number}
	card, insurant := at(table.ICCSNHeaders), at(table.KVNRHeaders)
	if table.Blank(card) && table.Blank(insurant) {
		return l, false
	}
	var err error
	if l.ICCSN, err = listedICCSN(card); err != nil {
		l.fault = report.Errorf("ICCSN %q: %w", table.Shown(card), err)
	} else if l.KVNR, err = listedKVNR(insurant); err != nil {
		l.fault = report.Errorf("KVNR %q: %w", table.Shown(insurant), err)
	} else if l.Category, err = table.Padded(at(table.Category), len("012")); err != nil {
		l.fault = report.Errorf("%s: %w", table.Category[0], err)
	}
	return l, true
}

func listedICCSN(c sheet.Cell) (string, error) {
	s, err := table.Filled(c, table.ICCSN)
	if err == nil {
		_, err = iccsn.Parse(s)
	}
	return s, err
}

// listedKVNR takes one that breaks the rule against repetition: its card was issued all the same.
func listedKVNR(c sheet.Cell) (string, error) {
	s, err := table.Filled(c, table.KVNR)
	if err == nil {
		_, err = kvnr.Parse(s)
	}
	if errors.Is(err, kvnr.ErrRepetition) {
		return s, nil
	}
	return s, err
}
