package keys

import (
	"regexp"
	"slices"
	"strings"

	"github.com/tkpers/tkpers/internal/sheet"
	"github.com/tkpers/tkpers/internal/sheet/table"
)

// wholeKey matches 32 hex digits in a row, or in groups of 2, 4, 8 or 16.
var wholeKey = regexp.MustCompile(`(?i)[0-9a-f]{32}|\b(?:(?:(?:0x)?[0-9a-f]{2}\b\W*){16}|(?:[0-9a-f]{4}\b\W*){8}|(?:[0-9a-f]{8}\b\W*){4}|(?:[0-9a-f]{16}\b\W*){2})`)

// isKey leaves out groups of decimal digits, such as the dates of a card side by side.
func isKey(match string) bool {
	return strings.ContainsAny(match, "abcdefABCDEF") || table.AllDigits(match)
}

// MayBeIn reports whether a workbook or CSV file looks like a list of keys or of master
// keys, by the top of each sheet. A file that cannot be read may hold anything.
func MayBeIn(path string) bool {
	book, err := sheet.Open(path, schema.Reading(sheet.Options{HoldsKeys: true}))
	if err != nil {
		return true
	}
	defer book.Close()
	tables, err := schema.FindAll(book)
	if err != nil {
		return true
	}
	for _, t := range tables {
		for _, row := range t.Top {
			var line strings.Builder
			for _, cell := range row.Cells {
				line.WriteString(cell.Text + " ")
			}
			if slices.ContainsFunc(wholeKey.FindAllString(line.String(), -1), isKey) {
				return true
			}
		}
	}
	return false
}
