package vsd

import (
	"slices"
	"strings"

	"github.com/tkpers/tkpers/layout"
)

// Element is one of the schema's elements that hold a value.
type Element uint8

// Kind is the sort of value that an element holds.
type Kind uint8

// The kinds.
const (
	Text   Kind = iota // characters of ISO 8859-15
	Date               // YYYYMMDD
	Coded              // one of the element's Codes
	Flag               // 0 or 1
	Number             // exactly MaxLength digits, leading zeros included
)

// Code is one of the values that the schema lists for an element.
type Code struct {
	Value   string
	Meaning string
}

// Elements lists the elements in the schema's order.
func Elements() []Element {
	all := make([]Element, len(table))
	for i := range all {
		all[i] = Element(i)
	}
	return all
}

// String returns the element's short, unique name: that of its field in [Data].
func (e Element) String() string { return table[e].name }

// Path returns the element's place below its document's root, such as
// Versicherter/Person/Vorname.
func (e Element) Path() string { return strings.ReplaceAll(table[e].path, "?", "") }

// File returns the file whose document has the element.
func (e Element) File() layout.Name { return table[e].file }

// Kind returns the sort of value.
func (e Element) Kind() Kind { return table[e].kind }

// MaxLength returns the greatest number of characters.
func (e Element) MaxLength() int { return table[e].maxLength }

// Codes returns the allowed values of an element of the kinds Coded and Flag.
func (e Element) Codes() []Code { return slices.Clone(table[e].codes) }

// Required reports whether every card has the element. Others, such as Ort, are
// needed only once their group has a value; [Data.Check] reports those.
func (e Element) Required() bool { return !strings.Contains(table[e].path, "?") }
