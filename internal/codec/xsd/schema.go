// Package xsd validates documents against the part of XML Schema 1.0 that the schemas of the NFD,
// the DPE and XML signatures use. A schema is a Go value; no .xsd file is read.
package xsd

import (
	"encoding/xml"
	"math"
	"slices"
	"strconv"
)

// Instance is the namespace of the attributes nil, type and schemaLocation.
const Instance = "http://www.w3.org/2001/XMLSchema-instance"

// builtIn is the namespace of the types of XML Schema itself.
const builtIn = "http://www.w3.org/2001/XMLSchema"

// Unbounded is the Max of a list without a limit.
const Unbounded = math.MaxInt

// Element declares an element. It holds a Value, or Content, or nothing at all.
type Element struct {
	Name xml.Name
	// Type is the name of its type, if that has one. Only this may stand in xsi:type.
	Type       xml.Name
	Attributes []Attribute
	Value      *Simple
	// Content is a sequence.
	Content []Particle
	// Mixed allows text between the children.
	Mixed    bool
	Nillable bool
	// Global is true for an element that the schema declares at its top, where a wildcard finds it.
	Global bool
}

// global returns the global element of a name among e and those below it, or nil.
func (e *Element) global(name xml.Name) *Element {
	if e.Global && e.Name == name {
		return e
	}
	for _, p := range e.Content {
		if p.Element == nil {
			continue // no choice of the NFD leads to a global element
		}
		if found := p.Element.global(name); found != nil {
			return found
		}
	}
	return nil
}

// Attribute declares an attribute without a namespace.
type Attribute struct {
	Name     string
	Value    *Simple
	Required bool
}

// Particle is an element, a wildcard, a sequence or a choice, with how often it occurs.
type Particle struct {
	Element  *Element
	Any      *Wildcard
	Group    []Particle
	Choice   bool
	Min, Max int
}

// Wildcard stands for elements that are declared elsewhere.
type Wildcard struct {
	// Other admits only elements that have a namespace other than that of XML signatures.
	Other bool
	// Strict admits only elements that are declared.
	Strict bool
}

// Child returns the particle that takes a child of this name, or nil, and how many of them the
// element can have.
func (e *Element) Child(name xml.Name) (*Particle, int) { return find(e.Content, name) }

func find(group []Particle, name xml.Name) (*Particle, int) {
	for i := range group {
		p := &group[i]
		if p.takes(name) {
			return p, p.Max
		}
		if inner, limit := find(p.Group, name); inner != nil {
			return inner, max(limit, p.Max) // a group occurs once at most, or without a limit
		}
	}
	return nil, 0
}

// takes reports whether p is an element or a wildcard that fits the name.
func (p *Particle) takes(name xml.Name) bool {
	if p.Any != nil {
		return !p.Any.Other || name.Space != "" && name.Space != dsig
	}
	return p.Element != nil && p.Element.Name == name
}

// startsWith reports whether an element of this name can come first in p.
func (p *Particle) startsWith(name xml.Name) bool {
	for i := range p.Group {
		if p.Group[i].startsWith(name) {
			return true
		}
		if !p.Choice && !p.Group[i].optional() {
			return false
		}
	}
	return p.takes(name)
}

func (p Particle) optional() bool {
	switch {
	case p.Min == 0:
		return true
	case p.Choice:
		return slices.ContainsFunc(p.Group, Particle.optional)
	}
	return p.Group != nil && !slices.ContainsFunc(p.Group, func(inner Particle) bool { return !inner.optional() })
}

// Join returns the path of a child. A number above 0 is its place in a list.
func Join(parent, name string, number int) string {
	if number > 0 {
		name += "[" + strconv.Itoa(number) + "]"
	}
	if parent == "" {
		return name
	}
	return parent + "/" + name
}
