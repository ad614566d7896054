package keylist

import (
	"context"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/tkpers/tkpers/iccsn"
	"github.com/tkpers/tkpers/internal/sheet"
)

// ReadCards reads one ICCSN a row from a text file, a CSV file or a workbook;
// the path "-" reads stdin. The error names every wrong row.
func ReadCards(ctx context.Context, path string, stdin io.Reader) ([]iccsn.ICCSN, error) {
	book, err := sheet.Open(path, sheet.Options{Stdin: stdin})
	if err != nil {
		return nil, err
	}
	defer book.Close()
	at, err := findCards(book)
	if err != nil {
		return nil, err
	}
	if path == "-" {
		path = "standard input"
	}
	if at.sheet != "" {
		path += ", sheet " + at.sheet
	}

	var cards []iccsn.ICCSN
	var faults []error
	for row, err := range book.Rows(at.sheet) {
		if err := errors.Join(err, ctx.Err()); err != nil {
			return nil, err
		}
		if row.Number == at.headerRow {
			continue
		}
		card, err := parseCell(row.Cell(at.column))
		if err != nil {
			faults = append(faults, fmt.Errorf("%s, row %d, column %s: %w", path, row.Number, sheet.ColumnName(at.column), err))
		}
		cards = append(cards, card)
	}
	if len(faults) > 0 {
		return nil, errors.Join(faults...)
	}
	if len(cards) == 0 {
		return nil, fmt.Errorf("%s holds no ICCSN", path)
	}
	return cards, nil
}

// place says where a book's ICCSNs are. headerRow is 0 if they have no header.
type place struct {
	sheet             string
	column, headerRow int
}

// findCards chooses the first column that is headed ICCSN, or else column A of
// the first sheet. There, a text with no digit in the first row is a header.
func findCards(book *sheet.Book) (place, error) {
	fallback := place{sheet: book.Sheets()[0]}
	for _, name := range book.Sheets() {
		row, err := firstRow(book, name)
		if err != nil {
			return place{}, err
		}
		for column, cell := range row.Cells {
			if strings.EqualFold(strings.TrimSpace(cell.Text), iccsnField) {
				return place{name, column, row.Number}, nil
			}
		}
		if first := row.Cell(0); name == fallback.sheet && first.Kind == sheet.Text && !strings.ContainsAny(first.Text, "0123456789") {
			fallback.headerRow = row.Number
		}
	}
	return fallback, nil
}

func firstRow(book *sheet.Book, name string) (sheet.Row, error) {
	for row, err := range book.Rows(name) {
		return row, err
	}
	return sheet.Row{}, nil
}

func parseCell(cell sheet.Cell) (iccsn.ICCSN, error) {
	switch cell.Kind {
	case sheet.Broken:
		return iccsn.ICCSN{}, errors.New(cell.Text)
	case sheet.Number:
		return iccsn.ICCSN{}, fmt.Errorf("%s is stored as a number, which keeps only 15 digits: format the column as text and enter it again", cell.Text)
	default:
		card, err := iccsn.Parse(strings.TrimSpace(cell.Text))
		if err != nil {
			return card, fmt.Errorf("%q: %w", cell.Text, err)
		}
		return card, nil
	}
}
