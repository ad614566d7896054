package vsd

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/tkpers/tkpers/internal/codec/latin9"
	"github.com/tkpers/tkpers/internal/codec/xmldoc"
)

// Violation is a value that a card must not hold, or the lack of one it needs.
type Violation struct {
	Element Element
	// Reason does not name the element.
	Reason string
	// Schema is true if a validator would refuse the document. Otherwise the
	// rule stands in the schema's annotations, or is the card's character set.
	Schema bool
}

func (v Violation) String() string { return v.Element.String() + ": " + v.Reason }

// Check returns at most one violation for each element, in the schema's order.
// Whether the data fit their files is for [Fits] to say.
func (d *Data) Check() []Violation {
	c := checker{data: *d}
	for _, doc := range documents {
		c.group(doc.root, nil)
	}
	c.postcode(PostfachPLZ, PostfachLand)
	c.postcode(PLZ, Land)
	c.period(Beginn, Ende)
	c.period(RuhenBeginn, RuhenEnde)
	c.exemption()
	c.contracts()
	slices.SortFunc(c.found, func(a, b Violation) int { return cmp.Compare(a.Element, b.Element) })
	return c.found
}

type checker struct {
	data  Data
	found []Violation
}

func (c *checker) add(e Element, schema bool, reason string) {
	c.found = append(c.found, Violation{e, reason, schema})
}

// group checks what is below n. The optional group around it, if any, has a value.
func (c *checker) group(n, optional *node) {
	for _, child := range n.children {
		_, set := child.firstSet(&c.data)
		switch {
		case child.optional && !set:
		case child.isLeaf() && set:
			c.value(child.elements[0])
		case child.isLeaf():
			c.missing(child.elements[0], optional)
		case child.optional:
			c.group(child, child)
		default:
			c.group(child, optional)
		}
	}
}

func (c *checker) missing(e Element, optional *node) {
	if optional == nil {
		c.add(e, true, "is missing: the schema requires it")
		return
	}
	given, _ := optional.firstSet(&c.data)
	c.add(e, true, fmt.Sprintf("is missing: %s needs it, since %v is given", optional.name, given))
}

func (c *checker) value(e Element) {
	t, value := &table[e].valueType, c.data.Get(e)
	reason := t.fault(value)
	if err := latin9.Check(value); err != nil {
		reason = err.Error()
	}
	if reason != "" {
		c.add(e, !t.valid(t.normal(value)) || !xmldoc.CanHold(value), reason)
	}
}

// sound reports whether the elements have no violation so far.
func (c *checker) sound(elements ...Element) bool {
	return !slices.ContainsFunc(c.found, func(v Violation) bool { return slices.Contains(elements, v.Element) })
}

func (c *checker) postcode(code, country Element) {
	if c.sound(code) && c.data.Get(country) == "D" && !madeOf(c.data.Get(code), 5, digits) {
		c.add(code, false, fmt.Sprintf("must have five digits, since %v is D", country))
	}
}

func (c *checker) period(begin, end Element) {
	from, to := c.data.Get(begin), c.data.Get(end)
	if c.sound(begin, end) && to != "" && to < from {
		c.add(end, false, fmt.Sprintf("is before %v (%s)", begin, from))
	}
}

func (c *checker) exemption() {
	if c.sound(ZuzahlungGueltigBis) && c.data.ZuzahlungGueltigBis != "" && c.data.Zuzahlungsstatus == "0" {
		c.add(ZuzahlungGueltigBis, false, fmt.Sprintf("is allowed only if %v is 1", Zuzahlungsstatus))
	}
}

func (c *checker) contracts() {
	art := c.data.SelektivArt
	if !c.sound(SelektivAerztlich, SelektivArt) || art == "" || c.data.SelektivAerztlich == "1" {
		return
	}
	if art[0] == '1' || art[2] == '1' {
		c.add(SelektivArt, false, fmt.Sprintf("may have 1 as its first or third digit only if %v is 1", SelektivAerztlich))
	}
}
