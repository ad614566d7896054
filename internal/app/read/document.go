package read

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"slices"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"

	"github.com/tkpers/tkpers/internal/codec/xmldoc"
	"github.com/tkpers/tkpers/internal/codec/xsd"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/layout"
	"github.com/tkpers/tkpers/layout/nfdm"
)

// A Document is an NFD or a DPE as far as its elements could be read.
type Document struct {
	kind nfdm.Kind
	root *xmldoc.Node
}

// EntriesOf returns the NFD and the DPE among a card's files as a person reads them, even if the card is locked.
func EntriesOf(card layout.Card) []Entry {
	var c Card
	c.addDocument(card, nfdm.NFD)
	c.addDocument(card, nfdm.DPE)
	return c.Entries
}

// addDocument decodes the file of a kind. It returns its XML as text, if it holds any.
func (c *Card) addDocument(card layout.Card, kind nfdm.Kind) string {
	if status, _ := layout.ParseStatus(card.Files[kind.StatusFile()].Data); status.Open { // Open is set also with an error
		c.addNote(report.Msg("%s shows an open transaction: a write of the %v was cut off", kind.StatusFile(), kind))
	}
	xml, err := nfdm.Parse(kind, card)
	if !errors.Is(err, nfdm.ErrEmpty) {
		c.addFinding(err)
	}
	if len(xml) == 0 {
		return ""
	}
	_, damage := nfdm.Inspect(kind, xml)
	for _, fault := range split(cmp.Or(damage, xmldoc.CheckEncoding(xml))) {
		c.addFinding(report.Errorf("%s: %w", kind.File(), fault))
	}
	root, malformed := xmldoc.Parse(xml)
	if malformed == nil {
		for _, fault := range nfdm.Check(kind, xml) {
			c.addNote(report.Msg("%s breaks its schema: %w", kind.File(), fault))
		}
	}
	if root != nil {
		document := &Document{kind, root}
		c.Entries = append(c.Entries, document.entries(xml)...)
		if kind == nfdm.NFD {
			parsed, _ := nfdm.ParseEmergency(xml) // its faults are those above
			c.NFD, c.Emergency = document, &parsed
		} else {
			parsed, _ := nfdm.ParseDeclarations(xml)
			c.DPE, c.Declarations = document, &parsed
		}
	}
	if !utf8.Valid(xml) {
		xml, _ = charmap.ISO8859_15.NewDecoder().Bytes(xml) // every byte is a character
	}
	return string(xml)
}

// MarshalJSON gives the attributes and elements under the schema's names, in the
// document's order and without the signature. An element that may repeat, or
// that does, is an array. One with xsi:nil is null.
func (d Document) MarshalJSON() ([]byte, error) { return d.json(d.root, ""), nil }

func (d Document) json(n *xmldoc.Node, path string) []byte {
	var members [][]byte
	add := func(name string, value []byte) {
		members = append(members, slices.Concat(jsonString(name), []byte(":"), value))
	}
	for _, a := range attributes(n) {
		add(a.Name.Local, jsonString(a.Value))
	}
	names, namesakes := byName(n.Children)
	for _, name := range names {
		if n == d.root && name == signatureElement {
			continue
		}
		var values [][]byte
		for _, child := range namesakes[name] {
			values = append(values, d.json(child, path+name+"/"))
		}
		if rule, _ := nfdm.Lookup(d.kind, path+name); rule.MaxOccurs > 1 || len(values) > 1 {
			add(name, enclose("[", values, "]"))
		} else {
			add(name, values[0])
		}
	}
	if n.Value() != "" && len(members) > 0 {
		add("text", jsonString(n.Text))
	}
	rule, known := nfdm.Lookup(d.kind, strings.TrimSuffix(path, "/"))
	switch {
	case len(members) > 0, n.Value() == "" && (n == d.root || known && !rule.HasValue):
		return enclose("{", members, "}")
	case n.Value() == "" && xsd.IsNil(n):
		return []byte("null")
	}
	return jsonString(n.Text)
}

// byName groups elements by their local names, which it lists in the order of their first use.
func byName(nodes []*xmldoc.Node) (names []string, namesakes map[string][]*xmldoc.Node) {
	namesakes = map[string][]*xmldoc.Node{}
	for _, n := range nodes {
		name := n.Name.Local
		if namesakes[name] == nil {
			names = append(names, name)
		}
		namesakes[name] = append(namesakes[name], n)
	}
	return names, namesakes
}

func enclose(start string, items [][]byte, end string) []byte {
	return slices.Concat([]byte(start), bytes.Join(items, []byte(",")), []byte(end))
}

func jsonString(text string) []byte {
	quoted, _ := json.Marshal(text) // a string always can be
	return quoted
}
