package nfdm

import (
	"github.com/tkpers/tkpers/internal/codec/xmldoc"
	"github.com/tkpers/tkpers/internal/codec/xsd"
)

// Value is an attribute, or an element that has no children. An element that holds nothing but
// its attributes is listed through them.
type Value struct {
	// Path starts below the root. An element that may repeat has its number, from 1:
	// Notfalldaten/NFD_Medikationseintrag[2]/M/@a.
	Path string
	Text string
	// Nil is true for an element with xsi:nil.
	Nil bool
}

// Values lists a well-formed document, valid or not, in its order and without its signature.
func Values(k Kind, xml []byte) ([]Value, error) {
	root, err := parseRoot(k, xml)
	if err != nil {
		return nil, err
	}
	return appendValues(nil, "", root, tables[k]().outer), nil
}

// undeclared stands for an element that the schema does not have.
var undeclared xsd.Element

func appendValues(values []Value, path string, n *xmldoc.Node, e *xsd.Element) []Value {
	before := len(values)
	for _, a := range n.Attrs {
		if space := n.AttrName(a).Space; space != xmldoc.Declarations && space != xsd.Instance {
			values = append(values, Value{Path: xsd.Join(path, "@"+a.Name.Local, 0), Text: a.Value})
		}
	}
	switch {
	case e.Value != nil:
		values = append(values, Value{path, e.Value.Normal(n.Text), xsd.IsNil(n)})
	case n.Value() != "" || len(n.Children) == 0 && len(values) == before:
		values = append(values, Value{path, n.Value(), xsd.IsNil(n)})
	}
	counts := map[string]int{}
	for _, child := range n.Children {
		name := child.Name.Local
		if path == "" && name == signatureElement {
			continue
		}
		declared := &undeclared
		p, limit := e.Child(child.Name)
		if p != nil {
			declared = p.Element
		}
		counts[name]++
		values = appendValues(values, xsd.Join(path, name, xsd.Number(counts[name], limit)), child, declared)
	}
	return values
}
