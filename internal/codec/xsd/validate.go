package xsd

import (
	"cmp"
	"encoding/xml"
	"slices"
	"strings"

	"github.com/tkpers/tkpers/internal/codec/xmldoc"
	"github.com/tkpers/tkpers/internal/report"
)

// Validate calls fault for each rule that a document breaks. The path starts below the root, and
// the reason does not name it. The caller has checked the root's name.
func Validate(root *xmldoc.Node, e *Element, fault func(path string, reason error)) {
	v := validator{root: e, ids: map[string]bool{}}
	v.fault = func(path string, reason error) { fault(cmp.Or(path, root.Name.Local), reason) }
	v.element("", root, e)
}

// ErrMissing is the reason for a required element or attribute that is absent.
var ErrMissing = report.Errorf("is missing, but the schema demands it")

// TooMany is the reason for the first entry that a list has no room for.
func TooMany(limit int) error {
	return report.Errorf("is one too many: the schema allows at most %d", limit)
}

// NotAfter is the reason for an element that is out of order, or the second of a choice.
func NotAfter(previous string) error {
	return report.Errorf("stands after %s, where the schema does not allow it", previous)
}

var errUnknown = report.Errorf("is not in the schema at this place")

type validator struct {
	root  *Element
	fault func(path string, reason error)
	ids   map[string]bool
}

func (v *validator) element(path string, n *xmldoc.Node, e *Element) {
	v.attributes(path, n, e)
	switch {
	case e.Nillable && IsNil(n):
		if n.Text != "" || n.CDATA || len(n.Children) > 0 {
			v.fault(path, report.Errorf("has xsi:nil, so it must be empty"))
		}
		return
	case e.Value != nil:
		v.value(path, n.Text, e.Value)
	case e.Mixed:
	case n.Value() != "" || n.CDATA:
		v.fault(path, report.Errorf("has text, but the schema allows none here"))
	case n.Text != "" && len(e.Content) == 0:
		v.fault(path, report.Errorf("has white space, but the schema demands that it is empty"))
	}
	v.children(path, n, e)
}

// IsNil reports whether an element has xsi:nil set.
func IsNil(n *xmldoc.Node) bool {
	return slices.ContainsFunc(n.Attrs, func(a xml.Attr) bool {
		value := boolean.Normal(a.Value)
		return a.Name.Local == "nil" && n.AttrName(a).Space == Instance && (value == "true" || value == "1")
	})
}

func (v *validator) value(path, text string, s *Simple) {
	if err := s.Check(text); err != nil {
		v.fault(path, err)
	} else if s.Unique {
		id := s.Normal(text)
		if v.ids[id] {
			v.fault(path, report.Errorf("is %.40q, which is the ID of another element too", id))
		}
		v.ids[id] = true
	}
}

func (v *validator) attributes(path string, n *xmldoc.Node, e *Element) {
	for _, a := range n.Attrs {
		name := n.AttrName(a)
		at := Join(path, "@"+strings.TrimPrefix(a.Name.Space+":"+a.Name.Local, ":"), 0)
		i := slices.IndexFunc(e.Attributes, func(known Attribute) bool { return name == xml.Name{Local: known.Name} })
		switch {
		case name.Space == xmldoc.Declarations:
		case i >= 0:
			v.value(at, a.Value, e.Attributes[i].Value)
		case name.Space != Instance:
			v.fault(at, errUnknown)
		case name.Local == "nil" && e.Nillable:
			v.value(at, a.Value, &boolean)
		case name.Local == "type":
			if e.Type.Local == "" || n.Resolve(a.Value) != e.Type {
				v.fault(at, report.Errorf("is %.40q, which is not the element's type", a.Value))
			}
		case name.Local != "schemaLocation" && name.Local != "noNamespaceSchemaLocation":
			v.fault(at, errUnknown)
		}
	}
	for _, a := range e.Attributes {
		if _, ok := n.LookupAttr(a.Name); a.Required && !ok {
			v.fault(Join(path, "@"+a.Name, 0), ErrMissing)
		}
	}
}

// placed is a child with its path.
type placed struct {
	name xml.Name
	path string
}

// children checks each child by itself, and then the order of those that may be there.
func (v *validator) children(path string, n *xmldoc.Node, e *Element) {
	var known []placed
	counts := map[xml.Name]int{}
	for _, child := range n.Children {
		counts[child.Name]++
		count := counts[child.Name]
		p, limit := e.Child(child.Name)
		at := Join(path, child.Name.Local, Number(count, limit))
		if p == nil {
			v.fault(at, unknown(child.Name, e.Content))
			continue
		}
		if count <= limit {
			known = append(known, placed{child.Name, at})
		} else if count-1 == limit {
			v.fault(at, TooMany(limit))
		}
		if p.Any != nil {
			v.foreign(at, child, p.Any.Strict)
		} else {
			v.element(at, child, p.Element)
		}
	}
	rest := v.match(path, Particle{Group: e.Content, Min: min(1, len(e.Content)), Max: 1}, known)
	switch matched := len(known) - len(rest); {
	case len(rest) == 0:
	case matched == 0:
		v.fault(rest[0].path, report.Errorf("stands first, where the schema does not allow it"))
	default:
		v.fault(rest[0].path, NotAfter(known[matched-1].name.Local))
	}
}

// Number returns what [Join] takes for the nth child of a name: 0 for one that stands alone.
func Number(nth, limit int) int {
	if nth == 1 && limit <= 1 {
		return 0
	}
	return nth
}

// unknown tells an unknown name from a known one in the wrong namespace.
func unknown(name xml.Name, group []Particle) error {
	for _, p := range group {
		if p.Element != nil && p.Element.Name.Local == name.Local {
			return report.Errorf("has the namespace %q, but the schema demands %q", name.Space, p.Element.Name.Space)
		}
	}
	return errUnknown
}

// foreign checks what a wildcard has taken, wherever it finds an element that is declared.
func (v *validator) foreign(path string, n *xmldoc.Node, strict bool) {
	if e := cmp.Or(signatureElements()[n.Name], v.root.global(n.Name)); e != nil {
		v.element(path, n, e)
		return
	}
	if strict {
		v.fault(path, errUnknown)
	}
	for _, a := range n.Attrs {
		if n.AttrName(a) == (xml.Name{Space: Instance, Local: "type"}) && n.Resolve(a.Value).Space != builtIn {
			v.fault(Join(path, "@xsi:type", 0), report.Errorf("is %.40q, which is not the element's type", a.Value))
		}
	}
	for _, child := range n.Children {
		v.foreign(Join(path, child.Name.Local, 0), child, false)
	}
}

// match takes from the children what p stands for, and returns the rest. A schema is
// deterministic, so the next child alone decides.
func (v *validator) match(path string, p Particle, rest []placed) []placed {
	count := 0
	for ; count < p.Max && len(rest) > 0 && p.startsWith(rest[0].name); count++ {
		switch {
		case p.Choice:
			i := slices.IndexFunc(p.Group, func(inner Particle) bool { return inner.startsWith(rest[0].name) })
			rest = v.match(path, p.Group[i], rest)
		case p.Group != nil:
			rest = v.sequence(path, p.Group, rest)
		default:
			rest = rest[1:]
		}
	}
	switch {
	case count > 0 || p.optional():
	case p.Element != nil:
		// One that comes later is out of order, and is reported as that.
		if !slices.ContainsFunc(rest, func(child placed) bool { return p.takes(child.name) }) {
			v.fault(Join(path, p.Element.Name.Local, 0), ErrMissing)
		}
	case p.Group != nil && !p.Choice:
		return v.sequence(path, p.Group, rest)
	default:
		v.fault(path, report.Errorf("needs a child element"))
	}
	return rest
}

func (v *validator) sequence(path string, group []Particle, rest []placed) []placed {
	for _, p := range group {
		rest = v.match(path, p, rest)
	}
	return rest
}
