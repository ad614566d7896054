package catalog

import (
	"slices"

	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/layout/vsd"
)

// A Conflict is a stated value, or the lack of one, that a category cannot work with.
type Conflict struct {
	Element vsd.Element
	// Reason names the category, and what it needs.
	Reason report.Message
}

// A rule is the part of a category that depends on the person.
type rule struct {
	// before and after describe the states in words.
	before, after report.Message
	governs       []vsd.Element
	// prepare completes the state before the update, and finds the conflicts.
	prepare func(*draft)
	// update changes a state that has no conflict.
	update func(*vsd.Data)
}

// A draft is the state before the update, while it is made.
type draft struct {
	vsd.Data
	code      string
	conflicts []Conflict
}

// refuse notes a conflict. The reason continues the words "category 012".
func (d *draft) refuse(e vsd.Element, reason report.Message) {
	d.conflicts = append(d.conflicts, Conflict{e, report.Msg("category %s %w", d.code, reason)})
}

// dictate sets an element, which must be empty or have that value already.
func (d *draft) dictate(e vsd.Element, value string) {
	switch stated := d.Get(e); {
	case stated == "" || stated == value:
	case value == "":
		d.refuse(e, report.Msg("starts without %v, but the row has %s", e, stated).Advise("leave the cell empty"))
	default:
		d.refuse(e, report.Msg("starts with %v %s, but the row has %s", e, value, stated).Advise("leave the cell empty"))
	}
	d.Set(e, value)
}

// fill sets an element that is empty.
func (d *draft) fill(e vsd.Element, value string) {
	if d.Get(e) == "" {
		d.Set(e, value)
	}
}

// Apply returns a card's data before and after the update. Stated holds what a
// row says, without defaults; an empty country is Germany. The same person and
// year give the same result. With conflicts, the update is not made.
//
// Apply does not judge the result: see [vsd.Data.Check].
func (c *Category) Apply(stated vsd.Data, year int) (before, after vsd.Data, conflicts []Conflict) {
	d := draft{Data: stated, code: c.Code}
	for _, v := range c.values {
		d.dictate(v.element, v.before.in(year))
	}
	if c.rule.prepare != nil {
		c.rule.prepare(&d)
	}
	after = d.Data
	if len(d.conflicts) > 0 {
		return d.Data, after, d.conflicts
	}
	for _, v := range c.values {
		after.Set(v.element, v.after.in(year))
	}
	if c.rule.update != nil {
		c.rule.update(&after)
	}
	return d.Data, after, nil
}

// Governs returns the elements whose value before the update, or whose absence,
// the category dictates. A row may always leave all of them empty.
func (c *Category) Governs() []vsd.Element {
	elements := slices.Clone(c.rule.governs)
	for _, v := range c.values {
		elements = append(elements, v.element)
	}
	return elements
}

// Personal returns stated without the values that the annex fixes, so that it
// suits the category in any year.
func (c *Category) Personal(stated vsd.Data) vsd.Data {
	for _, v := range c.values {
		stated.Set(v.element, "")
	}
	return stated
}
