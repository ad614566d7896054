package vsd

import (
	"cmp"
	"slices"

	"github.com/tkpers/tkpers/internal/codec/latin9"
	"github.com/tkpers/tkpers/internal/codec/xmldoc"
	"github.com/tkpers/tkpers/internal/report"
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

// A Fault is a [Violation] whose reason is an error instead of a text.
type Fault struct {
	Element Element
	// Reason does not name the element.
	Reason error
	// Schema is true if a validator would refuse the document.
	Schema bool
}

// Check returns at most one violation for each element, in the schema's order.
// It does not check that the data fit their files: [Fits] does.
func (d *Data) Check() []Violation { return violations(d.Faults()) }

func violations(faults []Fault) (all []Violation) {
	for _, f := range faults {
		all = append(all, Violation{f.Element, f.Reason.Error(), f.Schema})
	}
	return all
}

// Faults is [Data.Check] with the reasons as errors.
func (d *Data) Faults() []Fault {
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
	slices.SortFunc(c.found, func(a, b Fault) int { return cmp.Compare(a.Element, b.Element) })
	return c.found
}

type checker struct {
	data  Data
	found []Fault
}

func (c *checker) add(e Element, schema bool, reason error) {
	c.found = append(c.found, Fault{e, reason, schema})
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
		c.add(e, true, report.Errorf("is missing: the schema requires it"))
		return
	}
	given, _ := optional.firstSet(&c.data)
	c.add(e, true, report.Errorf("is missing: %s needs it, since %v is given", optional.name, given))
}

func (c *checker) value(e Element) {
	t, value := &table[e].valueType, c.data.Get(e)
	reason := t.fault(value)
	if err := latin9.Check(value); err != nil {
		reason = err
	}
	if reason != nil {
		c.add(e, !t.valid(t.normal(value)) || !xmldoc.CanHold(value), reason)
	}
}

// faultless reports whether the elements have no violation so far.
func (c *checker) faultless(elements ...Element) bool {
	return !slices.ContainsFunc(c.found, func(f Fault) bool { return slices.Contains(elements, f.Element) })
}

func (c *checker) postcode(code, country Element) {
	if c.faultless(code) && c.data.Get(country) == "D" && !madeOf(c.data.Get(code), 5, digits) {
		c.add(code, false, report.Errorf("must have five digits, since %v is D", country))
	}
}

func (c *checker) period(begin, end Element) {
	from, to := c.data.Get(begin), c.data.Get(end)
	if c.faultless(begin, end) && to != "" && to < from {
		c.add(end, false, report.Errorf("is before %v (%s)", begin, from))
	}
}

func (c *checker) exemption() {
	if c.faultless(ZuzahlungGueltigBis) && c.data.ZuzahlungGueltigBis != "" && c.data.Zuzahlungsstatus == "0" {
		c.add(ZuzahlungGueltigBis, false, report.Errorf("is allowed only if %v is 1", Zuzahlungsstatus))
	}
}

func (c *checker) contracts() {
	art := c.data.SelektivArt
	if !c.faultless(SelektivAerztlich, SelektivArt) || art == "" || c.data.SelektivAerztlich == "1" {
		return
	}
	if art[0] == '1' || art[2] == '1' {
		c.add(SelektivArt, false, report.Errorf("may have 1 as its first or third digit only if %v is 1", SelektivAerztlich))
	}
}
