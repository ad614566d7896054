// Package table finds the table in a sheet: its header below any titles, its
// columns by their names, and its rows of data. Orders, delivery lists and lists
// of numbers are all read through it.
//
// It also reads the values in cells. Functions such as [Text], [Digits] and [Date]
// undo what a spreadsheet has done to a value, and refuse one that it has destroyed.
package table

import (
	"strings"

	"github.com/tkpers/tkpers/internal/sheet"
)

// CardsSheet is the name that marks a workbook's sheet of cards.
const CardsSheet = "Karten"

// Names are those of one column. The first stands for it.
type Names []string

// The columns that several kinds of table have. A schema that has one of them
// also knows its [CommonSynonyms].
var (
	ICCSNHeaders = Names{"ICCSN", "Card number", "Kartennummer"}
	KVNRHeaders  = Names{"KVNR", "Insurant ID", "Versicherten_ID"}
	IKHeaders    = Names{"IK", "Insurer ID"}
	Category     = Names{"Kategorie", "Category"}
)

// A Schema holds the columns that a kind of table can have.
type Schema struct {
	// byKey has the columns' own names, and byStem has those and all others.
	byKey, byStem map[string]spelling
}

// A spelling is a header that names a column. The zero spelling names none.
type spelling struct {
	text, key, column string
	rank              rank
}

// A rank says how surely a header names its column. Of two headers for one
// column, that of the higher rank is read.
type rank int

const (
	guess rank = iota + 1
	synonym
	ownName
)

// NewSchema returns the schema of some columns.
func NewSchema(columns ...Names) *Schema {
	s := &Schema{map[string]spelling{}, map[string]spelling{}}
	for _, names := range columns {
		for _, name := range names {
			if _, taken := s.byKey[key(name)]; !taken {
				s.byKey[key(name)] = spelling{name, key(name), names[0], ownName}
			}
		}
		s.AddSynonyms(names[0], names...)
		s.AddSynonyms(names[0], CommonSynonyms(names[0])...)
	}
	return s
}

// AddSynonyms adds headers that other programs write for a column. Such a header
// is read unless the table also has one of the column's own names.
func (s *Schema) AddSynonyms(column string, headers ...string) { s.add(column, synonym, headers) }

// AddGuesses adds headers that usually mean a column, but may mean something else.
// Such a header is read, with a warning, unless the table has a better one.
func (s *Schema) AddGuesses(column string, headers ...string) { s.add(column, guess, headers) }

func (s *Schema) add(column string, r rank, headers []string) {
	for _, header := range headers {
		if _, taken := s.byStem[stem(key(header))]; !taken {
			s.byStem[stem(key(header))] = spelling{header, key(header), column, r}
		}
	}
}

// key folds a header, and drops the marks of a label or a required column.
func key(header string) string { return strings.Trim(Fold(header), "*:") }

// Reading adds the schema's names to options, so that they show a CSV file's separator.
func (s *Schema) Reading(o sheet.Options) sheet.Options {
	o.IsName = func(text string) bool { return s.Column(text) != "" }
	return o
}

// longestName is in bytes, and above that of any column.
const longestName = 200

// Column returns the column that a header names, or "".
func (s *Schema) Column(header string) string { return s.lookup(header).column }

func (s *Schema) lookup(header string) spelling {
	if header == "" || len(header) > longestName {
		return spelling{}
	}
	folded := key(header)
	if own, ok := s.byKey[folded]; ok {
		return own
	}
	// A remark in brackets may change the meaning, unless it names the column again.
	name, remark, remarked := strings.Cut(strings.TrimSuffix(folded, ")"), "(")
	if found := s.byStem[stem(name)]; !remarked || found.column == s.byStem[stem(remark)].column {
		return found
	}
	return s.byStem[stem(folded)]
}

// weight says how much a row looks like the header. Each column that it names
// counts once, and by its own name twice.
func (s *Schema) weight(row sheet.Row) int {
	ranks := map[string]rank{}
	for _, c := range row.Cells {
		if found := s.lookup(c.Text); found.rank > ranks[found.column] {
			ranks[found.column] = found.rank
		}
	}
	weight := len(ranks)
	for _, r := range ranks {
		if r == ownName {
			weight++
		}
	}
	return weight
}
