package register

import (
	"errors"
	"fmt"
	"io"
	"iter"
	"os"
	"slices"
	"strings"

	"github.com/tkpers/tkpers/iccsn"
	"github.com/tkpers/tkpers/internal/batch"
	"github.com/tkpers/tkpers/internal/sheet"
	"github.com/tkpers/tkpers/kvnr"
)

// delivery is a batch or a table that is added to the register.
type delivery struct {
	// path is absolute, or empty for standard input. Only a batch has a digest.
	path, digest string
	rows         iter.Seq2[listed, error]
	Close        func() error
}

// listed is a card of a delivery, or the reason why its row is none.
type listed struct {
	Card
	place place
	fault error
}

type place struct {
	sheet string
	row   int
}

func (p place) String() string {
	if p.sheet == "" {
		return fmt.Sprintf("row %d", p.row)
	}
	return fmt.Sprintf("sheet %s, row %d", p.sheet, p.row)
}

func openDelivery(source string, stdin io.Reader) (*delivery, error) {
	d := &delivery{Close: func() error { return nil }}
	var err error
	if source != "-" {
		if d.path, err = resolve(source); err != nil {
			return nil, err
		}
	}
	if info, err := os.Stat(d.path); err == nil && info.IsDir() {
		b, err := batch.Open(source)
		if err != nil {
			return nil, err
		}
		d.rows = batchRows(b)
		d.digest, err = digestOf(source)
		return d, err
	}
	book, err := sheet.Open(source, sheet.Options{Stdin: stdin})
	if err != nil {
		return nil, err
	}
	tables, err := findTables(book)
	if err == nil && len(tables) == 0 {
		err = fmt.Errorf("%s has no header with the columns ICCSN and KVNR: give the columns these names", source)
	}
	if err != nil {
		return nil, errors.Join(err, book.Close())
	}
	d.rows, d.Close = tableRows(book, tables), book.Close
	return d, nil
}

func batchRows(b *batch.Batch) iter.Seq2[listed, error] {
	return func(yield func(listed, error) bool) {
		row := 0
		for record, err := range b.Records() {
			row++
			card := Card{record.ICCSN.String(), string(record.KVNR), record.Category}
			if !yield(listed{Card: card, place: place{row: row}}, err) {
				return
			}
		}
	}
}

// table is the header of a sheet's numbers, and their columns; -1 for none.
type table struct {
	header                place
	iccsn, kvnr, category int
}

// findTables looks through every sheet, and past any title above the header.
func findTables(book *sheet.Book) ([]table, error) {
	var tables []table
	for _, name := range book.Sheets() {
		for row, err := range book.Rows(name) {
			if err != nil {
				return nil, err
			}
			t := table{
				place{name, row.Number},
				column(row, "iccsn", "card number"), column(row, "kvnr", "insurant id", "versicherten_id"), column(row, "kategorie", "category"),
			}
			if t.iccsn >= 0 && t.kvnr >= 0 {
				tables = append(tables, t)
				break
			}
		}
	}
	return tables, nil
}

func column(header sheet.Row, names ...string) int {
	return slices.IndexFunc(header.Cells, func(c sheet.Cell) bool {
		return slices.Contains(names, strings.ToLower(strings.TrimSpace(c.Text)))
	})
}

func tableRows(book *sheet.Book, tables []table) iter.Seq2[listed, error] {
	return func(yield func(listed, error) bool) {
		for _, t := range tables {
			for row, err := range book.Rows(t.header.sheet) {
				if l, ok := t.read(row); (ok || err != nil) && !yield(l, err) {
					return
				}
			}
		}
	}
}

// read reports whether a row below the header has any number.
func (t table) read(row sheet.Row) (listed, bool) {
	text := func(column int) string { return strings.TrimSpace(row.Cell(column).Text) }
	l := listed{Card: Card{ICCSN: text(t.iccsn), KVNR: text(t.kvnr)}, place: place{t.header.sheet, row.Number}}
	if row.Number <= t.header.row || l.Card == (Card{}) {
		return l, false
	}
	if t.category >= 0 {
		l.Category = text(t.category)
	}
	// A card that was issued counts even if its KVNR breaks the rule against repetition.
	if row.Cell(t.iccsn).Kind == sheet.Number {
		l.fault = errors.New("the ICCSN is stored as a number, which keeps only 15 digits: format the column as text and enter it again")
	} else if _, err := iccsn.Parse(l.ICCSN); err != nil {
		l.fault = fmt.Errorf("ICCSN %q: %w", l.ICCSN, err)
	} else if _, err := kvnr.Parse(l.KVNR); err != nil && !errors.Is(err, kvnr.ErrRepetition) {
		l.fault = fmt.Errorf("KVNR %q: %w", l.KVNR, err)
	}
	return l, true
}
