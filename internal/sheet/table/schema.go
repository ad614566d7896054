// Package table finds the table in a sheet: its header below any titles, its
// columns by their names, and its rows of data. Orders, delivery lists and lists
// of numbers are all read through it.
//
// It also reads the values in cells. Functions such as [Text], [Digits] and [Date]
// undo what a spreadsheet has done to a value, and refuse one that it has destroyed.
package table

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/agnivade/levenshtein"

	"github.com/tkpers/tkpers/internal/sheet"
)

// CardsSheet is the name that marks a workbook's sheet of cards.
const CardsSheet = "Karten"

// Names are those of one column. The first stands for it.
type Names []string

// The columns that several kinds of table have.
var (
	ICCSNHeaders = Names{"ICCSN", "Card number", "Kartennummer"}
	KVNRHeaders  = Names{"KVNR", "Insurant ID", "Versicherten_ID"}
	Category     = Names{"Kategorie", "Category"}
)

// A Schema holds the columns that a kind of table can have.
type Schema struct {
	byKey map[string]spelling
}

type spelling struct{ text, column string }

// NewSchema returns the schema of some columns.
func NewSchema(columns ...Names) *Schema {
	s := &Schema{map[string]spelling{}}
	for _, names := range columns {
		for _, name := range names {
			if _, taken := s.byKey[key(name)]; !taken {
				s.byKey[key(name)] = spelling{name, names[0]}
			}
		}
	}
	return s
}

// key folds a header, and drops the marks of a label or a required column.
func key(header string) string { return strings.Trim(Fold(header), "*:") }

// Reading adds the schema's names to options, so that they show a CSV file's separator.
func (s *Schema) Reading(o sheet.Options) sheet.Options {
	o.IsName = func(text string) bool { return s.column(text) != "" }
	return o
}

// longestName is in bytes, and above that of any column.
const longestName = 200

// column returns the column that a header names, or "".
func (s *Schema) column(header string) string {
	if len(header) > longestName {
		return ""
	}
	return s.byKey[key(header)].column
}

// count returns how many different columns a row names.
func (s *Schema) count(row sheet.Row) int {
	named := map[string]bool{}
	for _, c := range row.Cells {
		if column := s.column(c.Text); column != "" {
			named[column] = true
		}
	}
	return len(named)
}

// nearest returns the name that takes the fewest edits for its length. A
// remark in brackets does not count.
func (s *Schema) nearest(header string) string {
	header, _, _ = strings.Cut(key(header[:min(len(header), longestName)]), "(")
	best, least := spelling{}, math.Inf(1)
	for _, known := range slices.Sorted(maps.Keys(s.byKey)) {
		if d := float64(levenshtein.ComputeDistance(header, known)) / float64(max(len(header), len(known))); d < least {
			best, least = s.byKey[known], d
		}
	}
	if best.text != best.column {
		return fmt.Sprintf("%s (%s)", best.text, best.column)
	}
	return best.column
}
