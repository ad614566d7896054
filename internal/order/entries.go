package order

import (
	"slices"

	"github.com/tkpers/tkpers/internal/sheet"
)

// SameEntries reports whether two workbooks hold the same cards and the same
// settings. Hints and settings without a value do not count, so drafts that
// different versions of the program wrote can be the same. A file that cannot
// be read is not the same as any other.
func SameEntries(path, other string) bool {
	these, err := entries(path)
	if err != nil {
		return false
	}
	those, err := entries(other)
	return err == nil && slices.EqualFunc(these, those, slices.Equal)
}

// entries returns the rows of the cards, and the name and value of each setting that has one.
func entries(path string) ([][]sheet.Cell, error) {
	book, err := sheet.Open(path, sheet.Options{})
	if err != nil {
		return nil, err
	}
	defer book.Close()
	var rows [][]sheet.Cell
	for row, err := range book.Rows(CardsSheet) {
		if err != nil {
			return nil, err
		}
		rows = append(rows, row.Cells)
	}
	for row, err := range book.Rows(settingsSheet) {
		if err != nil {
			return nil, err
		}
		if name, value := row.Cell(0), row.Cell(1); value.Kind != sheet.Empty {
			rows = append(rows, []sheet.Cell{name, value})
		}
	}
	return rows, nil
}
