package vsd

import (
	"strings"

	"github.com/tkpers/tkpers/layout"
)

const namespace = "http://ws.gematik.de/fa/vsdm/vsd/v5.2"

// rootAttributes end the start tag of each document.
var rootAttributes = ` CDM_VERSION="` + SchemaVersion().String() + `" xmlns="` + namespace + `">`

// node is an XML element of the schema, as the table's paths give it.
type node struct {
	name     string
	optional bool
	children []*node
	// elements are those at or below the node: just one if it has no children.
	elements []Element
}

// document is the schema of one file.
type document struct {
	file layout.Name
	// size is the file's room, which G2 and G2.1 share.
	size int
	root *node
}

var (
	pd        = newDocument(layout.PD, "UC_PersoenlicheVersichertendatenXML")
	vd        = newDocument(layout.VD, "UC_AllgemeineVersicherungsdatenXML")
	gvd       = newDocument(layout.GVD, "UC_GeschuetzteVersichertendatenXML")
	documents = [...]document{pd, vd, gvd}
)

func newDocument(file layout.Name, rootName string) document {
	root := &node{name: rootName}
	for _, e := range Elements() {
		if e.File() != file {
			continue
		}
		n := root
		for step := range strings.SplitSeq(table[e].path, "/") {
			name, optional := strings.CutSuffix(step, "?")
			if len(n.children) == 0 || n.children[len(n.children)-1].name != name {
				n.children = append(n.children, &node{name: name, optional: optional})
			}
			n = n.children[len(n.children)-1]
			n.elements = append(n.elements, e)
		}
	}
	ef, _ := layout.Lookup(layout.G21, file)
	return document{file, ef.Size, root}
}

func (n *node) isLeaf() bool { return len(n.children) == 0 }

// firstSet returns the first element at or below n that has a value.
func (n *node) firstSet(d *Data) (Element, bool) {
	for _, e := range n.elements {
		if d.Get(e) != "" {
			return e, true
		}
	}
	return 0, false
}
