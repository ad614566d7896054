package nfdm

import (
	"cmp"
	"encoding/xml"
	"reflect"
	"strconv"

	"github.com/tkpers/tkpers/internal/codec/xmldoc"
	"github.com/tkpers/tkpers/internal/codec/xsd"
)

// XML returns the unsigned document in ISO 8859-15, with references for other characters.
// The error joins a [Fault] for each rule of the schema that the document would break.
func (e *Emergency) XML() ([]byte, error) { return encode(NFD, reflect.ValueOf(e).Elem()) }

// XML is [Emergency.XML] for a DPE.
func (d *Declarations) XML() ([]byte, error) { return encode(DPE, reflect.ValueOf(d).Elem()) }

func encode(k Kind, document reflect.Value) ([]byte, error) {
	root := tables[k]()
	w := encoder{xml: append(make([]byte, 0, 8<<10), xmldoc.Declaration...)}
	w.name("<", root.outer.Name)
	w.xml = xmldoc.AppendAttribute(w.xml, "xmlns:n", kinds[k].namespace)
	w.xml = xmldoc.AppendAttribute(w.xml, "xmlns", commonNamespace)
	w.content(root, document)
	if len(w.faults) > 0 {
		return nil, join(w.faults)
	}
	return w.xml, nil
}

// encoder appends a document, and checks its values on the way.
type encoder struct {
	xml    []byte
	open   []step
	faults []Fault
}

// step is a part of a path, which becomes text only for a fault.
type step struct {
	name   string
	number int
}

func (w *encoder) fault(reason error, below ...step) {
	var path string
	for _, s := range append(w.open, below...) {
		path = xsd.Join(path, s.name, s.number)
	}
	w.faults = append(w.faults, Fault{path, reason})
}

func (w *encoder) name(opening string, name xml.Name) {
	w.xml = append(w.xml, opening...)
	if name.Space != commonNamespace {
		w.xml = append(w.xml, "n:"...)
	}
	w.xml = append(w.xml, name.Local...)
}

func (w *encoder) end(name xml.Name) {
	w.name("</", name)
	w.xml = append(w.xml, '>')
}

// content appends all that follows the name in the start tag of b.inner.
func (w *encoder) content(b *binding, v reflect.Value) {
	if b.inner.Nillable {
		if v.Field(nillableNil).Bool() {
			w.xml = append(w.xml, ` xmlns:xsi="`+xsd.Instance+`" xsi:nil="true"/>`...)
			return
		}
		v = v.Field(nillableValue)
	}
	for i := range b.fields {
		if f := &b.fields[i]; f.attribute != nil {
			w.attribute(f, v.Field(f.index))
		}
	}
	w.xml = append(w.xml, '>')
	start := len(w.xml)
	if b.value != nil {
		text := textOf(v)
		if err := b.value.Check(text); err != nil {
			w.fault(err)
		}
		w.xml = xmldoc.AppendText(w.xml, text)
	}
	for i := range b.fields {
		f := &b.fields[i]
		if f.alternative && !v.Field(f.index).IsNil() && !v.Field(f.index-1).IsNil() {
			w.fault(xsd.NotAfter(b.fields[i-1].outer.Name.Local), step{name: f.outer.Name.Local})
		}
		if f.attribute == nil {
			w.elements(f, v.Field(f.index))
		}
	}
	if len(w.xml) == start {
		w.xml = append(w.xml[:start-1], "/>"...)
	} else {
		w.end(b.inner.Name)
	}
}

func (w *encoder) attribute(b *binding, v reflect.Value) {
	if b.min == 0 && v.IsZero() {
		return
	}
	text := b.value.fixed
	if text == "" {
		text = cmp.Or(textOf(reflect.Indirect(v)), b.fallback)
	}
	if err := b.value.Check(text); err != nil {
		w.fault(err, step{name: "@" + b.attribute.Name})
	}
	w.xml = xmldoc.AppendAttribute(w.xml, b.attribute.Name, text)
}

func (w *encoder) elements(b *binding, v reflect.Value) {
	if v.Kind() != reflect.Slice {
		if v = reflect.Indirect(v); v.IsValid() {
			w.element(b, v, 0)
		}
		return
	}
	switch name := b.outer.Name.Local; {
	case v.Len() < b.min:
		w.fault(xsd.ErrMissing, step{name: name})
	case v.Len() > b.max:
		w.fault(xsd.TooMany(b.max), step{name, b.max + 1})
	}
	for i := range v.Len() {
		w.element(b, v.Index(i), i+1)
	}
}

func (w *encoder) element(b *binding, v reflect.Value, number int) {
	depth := len(w.open)
	w.open = append(w.open, step{b.outer.Name.Local, number})
	w.name("<", b.outer.Name)
	if b.inner == b.outer {
		w.content(b, v)
	} else {
		w.open = append(w.open, step{name: b.inner.Name.Local})
		w.name("><", b.inner.Name)
		w.content(b, v)
		w.end(b.outer.Name)
	}
	w.open = w.open[:depth]
}

func textOf(v reflect.Value) string {
	switch {
	case v.Kind() == reflect.String:
		return v.String()
	case v.Kind() == reflect.Int:
		return strconv.FormatInt(v.Int(), 10)
	case v.Bool():
		return "1"
	}
	return "0"
}
