package read

import (
	"encoding/xml"
	"fmt"
	"slices"
	"strings"

	"github.com/tkpers/tkpers/internal/codec/xmldoc"
	"github.com/tkpers/tkpers/internal/codec/xsd"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/layout/nfdm"
)

// An Entry is one thing that an NFD or a DPE tells, such as a diagnosis.
type Entry struct {
	Kind nfdm.Kind
	// Title says what the entry is, with its number if there can be several.
	Title report.Message
	// Headline is the main value, such as the text of the diagnosis. It may be zero.
	Headline report.Message
	Details  []Detail
}

// A Detail is a further value of an [Entry].
type Detail struct{ Label, Value report.Message }

// In returns the entry in a front end's wording.
func (e Entry) In(w *report.Wording) Entry {
	e.Title, e.Headline, e.Details = e.Title.In(w), e.Headline.In(w), report.AllIn(w, e.Details)
	return e
}

// In returns the detail in a front end's wording.
func (d Detail) In(w *report.Wording) Detail { return Detail{d.Label.In(w), d.Value.In(w)} }

// A topic says where a document has entries of one sort, and how to show them.
type topic struct {
	title report.Phrase
	// path leads from the element below the root to the entries.
	path     string
	numbered bool
	headline view
	lines    []line
}

type line struct {
	label report.Phrase
	value view
}

// A view puts some values of an element into words. It gives the zero Message if there are none.
type view func(element) report.Message

// entries arranges the document for reading. It works on the elements, not on
// the parsed values, so that it can show what a damaged or invalid document has.
// Whatever no topic has shown comes last, under its path.
func (d Document) entries(source []byte) (entries []Entry) {
	kind, root := d.kind, element{d.root, map[place]bool{}}
	for _, t := range topics[kind] {
		for i, e := range root.all(contentOf[kind] + t.path) {
			entries = append(entries, t.entry(kind, e, i+1))
		}
	}
	if signature := root.all(signatureElement); len(signature) > 0 {
		signature[0].first("Signature").rest("") // its elements say nothing to a person
		entries = append(entries, Entry{Kind: kind, Title: word("signature"), Headline: describeSignature(source)})
	}
	about := aboutDocument(kind).entry(kind, root, 1)
	if !about.Headline.IsZero() || len(about.Details) > 0 {
		entries = append(entries, about)
	}
	return entries
}

func (t topic) entry(kind nfdm.Kind, e element, number int) Entry {
	entry := Entry{Kind: kind, Title: word(t.title), Headline: t.headline(e)}
	if t.numbered || number > 1 {
		entry.Title = report.Msg("%s %d", t.title, number)
	}
	for _, l := range t.lines {
		if value := l.value(e); !value.IsZero() {
			entry.Details = append(entry.Details, Detail{word(l.label), value})
		}
	}
	entry.Details = append(entry.Details, e.rest("")...)
	return entry
}

func word(p report.Phrase) report.Message { return report.Msg("%s", p) }

// cardText is shown as it is, even where it looks like a key.
type cardText string

func verbatim(text string) report.Message {
	if text == "" {
		return report.Message{}
	}
	return report.Msg("%s", cardText(text))
}

// An element is a node of a document, which remembers the values that were taken from it.
type element struct {
	node  *xmldoc.Node
	taken map[place]bool
}

// A place is an attribute, or without one the text of the node.
type place struct {
	node      *xmldoc.Node
	attribute string
}

// all returns the elements at a path of local names. The empty path leads to e itself.
func (e element) all(path string) []element {
	if path == "" {
		return []element{e}
	}
	name, below, _ := strings.Cut(path, "/")
	var found []element
	for _, child := range e.node.All(name) {
		if child.Value() == "" {
			e.taken[place{node: child}] = true
		}
		found = append(found, element{child, e.taken}.all(below)...)
	}
	return found
}

// first returns an element without a node if there is none at the path.
func (e element) first(path string) element {
	if found := e.all(path); len(found) > 0 {
		return found[0]
	}
	return element{nil, e.taken}
}

// take returns the value at a path such as "Adresse/Ort" or "M/@a".
func (e element) take(path string) string {
	path, attribute, _ := strings.Cut(path, "@")
	node := e.first(path).node
	e.taken[place{node, attribute}] = true
	if attribute != "" {
		return node.Attr(attribute)
	}
	return node.Value()
}

const signatureElement = "SignatureArzt"

// attributes leaves out those that only steer a parser.
func attributes(n *xmldoc.Node) []xml.Attr {
	return slices.DeleteFunc(slices.Clone(n.Attrs), func(a xml.Attr) bool {
		space := n.AttrName(a).Space
		return space == xmldoc.Declarations || space == xsd.Instance
	})
}

// rest takes all values that are left, and labels them with their paths.
func (e element) rest(path string) (details []Detail) {
	if e.node == nil {
		return nil
	}
	add := func(at place, path, value string) {
		if !e.taken[at] {
			e.taken[at] = true
			details = append(details, Detail{verbatim(strings.TrimPrefix(path, "/")), verbatim(value)})
		}
	}
	if path == "" && e.node.Value() != "" {
		add(place{node: e.node}, e.node.Name.Local, e.node.Value())
	} else if e.node.Value() != "" || path != "" && len(e.node.Children)+len(attributes(e.node)) == 0 {
		add(place{node: e.node}, path, e.node.Value())
	}
	for _, a := range attributes(e.node) {
		add(place{e.node, a.Name.Space + a.Name.Local}, path+"/@"+a.Name.Local, a.Value)
	}
	seen := map[string]int{}
	for _, child := range e.node.Children {
		step := child.Name.Local
		seen[step]++
		if seen[step] > 1 {
			step += fmt.Sprintf("[%d]", seen[step])
		}
		details = append(details, element{child, e.taken}.rest(path+"/"+step)...)
	}
	return details
}
