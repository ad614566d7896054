package profile

import (
	"slices"
	"strings"

	"github.com/tkpers/tkpers/internal/sheet"
	"github.com/tkpers/tkpers/internal/sheet/table"
	"github.com/tkpers/tkpers/layout/nfdm"
)

// The cells that stand for what cannot be typed, and those of a [Flag].
const (
	// Empty is an element that is there, but has no text.
	Empty = "(leer)"
	// Nil is an element with xsi:nil.
	Nil = "(nil)"

	Yes = "ja"
	No  = "nein"
)

// A Sheet has one kind of entry, one a row. Its first column names the profile.
type Sheet struct {
	Name string
	Kind nfdm.Kind
	// Hint says what a row is.
	Hint    string
	Columns []*Column

	// fields lead from the document to the sheet's entries. Of several, the second column chooses one.
	fields []string
}

// A Column holds an element or an attribute.
type Column struct {
	// Name is the German header, and Synonyms are other headers.
	Name     string
	Synonyms []string
	Hint     string
	Form     Form
	// Main marks the columns that most rows fill.
	Main bool
	// Default is the test data for an empty cell, where the schema demands a value.
	Default string

	// field leads from the entry to the value. It is empty where the cell only says which entry is meant.
	field string
	// demanded says that the group to which the value belongs is there in every entry.
	demanded bool
	// follows is the field of the code whose system the column names.
	follows string
	// rule looks up what the schema says of the value.
	rule func() nfdm.Rule
}

// A Form says what the cells of a column hold.
type Form uint8

// The forms, with what [Profile.Add] takes and [Profile.Rows] gives.
const (
	Text        Form = iota
	Amount           // text that may be a decimal number
	Coded            // the value of one of the column's codes
	Unit             // a code, alone or with its meaning, as in 1 Stück
	Flag             // Yes or No
	Date             // 2025-12-31
	Clock            // 23:59:00
	Period           // text that may be a date
	Dose             // 2, 0,5 or 1/4
	PZN              // eight digits
	Phone            // text that may start with a zero
	Postcode         // as in an order
	HouseNumber      // as in an order
	Country          // as in an order
	DosageForm       // three capitals
)

// Lookup returns the sheet with a name, spelled in any way that a header may be, or nil.
func Lookup(name string) *Sheet {
	for _, s := range Sheets {
		if table.Fold(s.Name) == table.Fold(name) {
			return s
		}
	}
	return nil
}

// Schema returns the sheet's columns for finding its header.
func (s *Sheet) Schema() *table.Schema {
	var names []table.Names
	for _, c := range s.Columns {
		names = append(names, table.Names{c.Name})
	}
	schema := table.NewSchema(names...)
	for _, c := range s.Columns {
		schema.AddSynonyms(c.Name, c.Synonyms...)
	}
	return schema
}

// Header returns the sheet's columns for writing, with their hints and lists.
func (s *Sheet) Header() (header []sheet.Column) {
	for _, c := range s.Columns {
		column := sheet.Column{Header: c.Name, Required: c.Main, Help: sheet.Help{Hint: c.Hint}}
		if c.Main {
			column.Width = mainWidth
		}
		for _, code := range c.Codes() {
			column.Choices = append(column.Choices, c.label(code.Value))
		}
		if c.Form == Unit { // the labels are too long for one list
			column.Choices = slices.DeleteFunc(column.Choices, func(label string) bool { return len(label) > longestChoice })
		}
		header = append(header, column)
	}
	return header
}

// Lengths in characters.
const (
	mainWidth     = 28
	longestChoice = 12
)

// MaxRows returns how many rows of the sheet one profile may have, or 0 for any number.
func (s *Sheet) MaxRows() int {
	switch {
	case s == ingredients:
		return 0
	case s.Chooses() || s.fields[0] == "":
		return len(s.fields)
	}
	return listLimit(s.Kind, s.fields[0])
}

// Chooses reports whether the second column says which of several entries a row is.
func (s *Sheet) Chooses() bool { return len(s.fields) > 1 }

// MaxLength returns the column's limit in characters, or 0.
func (c *Column) MaxLength() int { return c.rule().MaxLength }

// Codes returns the values that the column allows, if it has a list.
func (c *Column) Codes() (codes []nfdm.Code) {
	switch {
	case c.Form == Flag:
		return []nfdm.Code{{Value: Yes}, {Value: No}}
	case c == declarationColumn:
		for _, name := range declarationNames {
			codes = append(codes, nfdm.Code{Value: name})
		}
		return codes
	}
	return slices.DeleteFunc(slices.Clone(c.rule().Codes), func(code nfdm.Code) bool { return code.Value == "" })
}

// label returns a value as a cell shows it. A unit has its meaning beside it,
// since a code such as g is also the symbol of another unit.
func (c *Column) label(value string) string {
	if c.Form != Unit {
		return value
	}
	for _, code := range c.rule().Codes {
		if code.Value == value {
			return value + " " + code.Meaning
		}
	}
	return value
}

// group returns the field of the struct that holds the column's value.
func (c *Column) group() string { return c.field[:max(0, strings.LastIndex(c.field, "."))] }

// Write adds the sheets on which the profiles have rows to a workbook.
func Write(w *sheet.Writer, profiles []*Profile) error {
	for _, s := range Sheets {
		var rows [][]string
		for _, p := range profiles {
			rows = append(rows, p.Rows(s)...)
		}
		if len(rows) == 0 {
			continue
		}
		if err := w.Sheet(s.Name, s.Header()); err != nil {
			return err
		}
		for _, row := range rows {
			if err := w.Row(row); err != nil {
				return err
			}
		}
	}
	return nil
}
