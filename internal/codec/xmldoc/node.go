// Package xmldoc reads and writes the small XML documents of cards and card
// images. It refuses a DOCTYPE, and so knows no entities but XML's own five.
package xmldoc

import (
	"encoding/xml"
	"strings"

	"github.com/tkpers/tkpers/internal/report"
)

// Space holds the characters that XML counts as white space.
const Space = " \t\r\n"

// Node is an element. The methods that look something up accept a nil Node.
type Node struct {
	// Name has the namespace's URI in Space, whatever the prefix was.
	Name     xml.Name
	Attrs    []xml.Attr
	Children []*Node
	// Text is the character data directly inside the element.
	Text string
	// Offset counts the characters before the start tag.
	Offset int
	// CDATA is true if a CDATA section, even an empty one, is part of the Text.
	CDATA bool

	parent *Node
}

// Attr returns the value of an attribute without a prefix, or "".
func (n *Node) Attr(name string) string {
	value, _ := n.LookupAttr(name)
	return value
}

// LookupAttr is [Node.Attr], and tells an absent attribute from an empty one.
func (n *Node) LookupAttr(name string) (string, bool) { return n.lookup(xml.Name{Local: name}) }

func (n *Node) lookup(name xml.Name) (string, bool) {
	if n != nil {
		for _, a := range n.Attrs {
			if a.Name == name {
				return a.Value, true
			}
		}
	}
	return "", false
}

// Declarations is the namespace of the attributes that declare namespaces.
const Declarations = "http://www.w3.org/2000/xmlns/"

// AttrName returns the name of one of the element's attributes, with the namespace's URI in
// place of the prefix.
func (n *Node) AttrName(a xml.Attr) xml.Name {
	switch {
	case a.Name.Space == "xmlns" || a.Name == xml.Name{Local: "xmlns"}:
		return xml.Name{Space: Declarations, Local: a.Name.Local}
	case a.Name.Space == "":
		return a.Name
	}
	name, _ := n.resolve(a.Name)
	return name
}

// Resolve returns the name that a text such as xs:string stands for inside the element.
func (n *Node) Resolve(qualified string) xml.Name {
	name := xml.Name{Local: qualified}
	if prefix, local, ok := strings.Cut(qualified, ":"); ok && prefix != "" {
		name = xml.Name{Space: prefix, Local: local}
	}
	name, _ = n.resolve(name)
	return name
}

// resolve replaces a prefix by its namespace.
func (n *Node) resolve(name xml.Name) (xml.Name, error) {
	declaration := xml.Name{Space: "xmlns", Local: name.Space}
	if name.Space == "" {
		declaration = xml.Name{Local: "xmlns"}
	}
	for ; n != nil; n = n.parent {
		if space, ok := n.lookup(declaration); ok {
			return xml.Name{Space: space, Local: name.Local}, nil
		}
	}
	if name.Space != "" {
		return name, report.Errorf("the prefix %s is not declared", name.Space)
	}
	return name, nil
}

// All returns the children that have a local name.
func (n *Node) All(name string) (found []*Node) {
	if n != nil {
		for _, child := range n.Children {
			if child.Name.Local == name {
				found = append(found, child)
			}
		}
	}
	return found
}

// Find follows a path of local names, each to the first such child. It returns
// nil if there is none.
func (n *Node) Find(path ...string) *Node {
	for _, name := range path {
		found := n.All(name)
		if len(found) == 0 {
			return nil
		}
		n = found[0]
	}
	return n
}

// Value returns the text without the white space around it.
func (n *Node) Value() string {
	if n == nil {
		return ""
	}
	return strings.Trim(n.Text, Space)
}

// Expect returns an error unless the element has this namespace and name.
func (n *Node) Expect(space, local string) error {
	switch {
	case n.Name.Local != local:
		return n.Errorf("the element is %s, not %s", n.Name.Local, local)
	case n.Name.Space != space:
		return n.Errorf("%s has the namespace %q, not %q", local, n.Name.Space, space)
	}
	return nil
}

// Errorf returns an error that says where the element is.
func (n *Node) Errorf(format string, args ...any) error {
	return errorAt(n.Offset, format, args...)
}

func errorAt(offset int, format string, args ...any) error {
	return report.Errorf("offset %d of the XML: %w", offset, report.Errorf(format, args...))
}
