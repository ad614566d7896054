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
}

// Attr returns the value of an attribute without a prefix, or "".
func (n *Node) Attr(name string) string {
	if n != nil {
		for _, a := range n.Attrs {
			if a.Name == (xml.Name{Local: name}) {
				return a.Value
			}
		}
	}
	return ""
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
