package status

import (
	"io"
	"strconv"
	"unicode/utf8"

	"github.com/tkpers/tkpers/internal/batch/journal"
	"github.com/tkpers/tkpers/internal/sheet"
)

// writeWorkbook writes the sheet Cards with one row for each card in a listed state, and the sheet Totals with all.
func (c Cards) writeWorkbook(w io.Writer, listed []journal.State) error {
	cards := c.WithState(listed...)
	const margin, widest = 2, 100
	columns := make([]sheet.Column, len(Header))
	for i, name := range Header {
		columns[i] = sheet.Column{Header: name, Width: float64(len(name) + margin)}
	}
	for _, card := range cards {
		for i, cell := range card.Cells() {
			columns[i].Width = max(columns[i].Width, float64(min(utf8.RuneCountInString(cell)+margin, widest)))
		}
	}

	book := sheet.NewWriter(w) // it keeps its first error for Close
	_ = book.Sheet("Cards", columns)
	for _, card := range cards {
		_ = book.Row(card.Cells())
	}
	_ = book.Sheet("Totals", []sheet.Column{{Header: "status", Width: 14}, {Header: "cards"}})
	for _, state := range states {
		_ = book.Row([]string{string(state), strconv.Itoa(c.count(state))})
	}
	_ = book.Row([]string{"all", strconv.Itoa(len(c))})
	return book.Close()
}
