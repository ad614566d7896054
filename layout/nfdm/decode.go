package nfdm

import (
	"reflect"
	"strconv"

	"github.com/tkpers/tkpers/internal/codec/xmldoc"
	"github.com/tkpers/tkpers/internal/codec/xsd"
)

// ParseEmergency reads an NFD, but not its signature. The error joins the faults of [Check].
// With it come the values of a well-formed NFD, as far as the fields can hold them.
func ParseEmergency(xml []byte) (Emergency, error) { return decode[Emergency](NFD, xml) }

// ParseDeclarations is [ParseEmergency] for a DPE.
func ParseDeclarations(xml []byte) (Declarations, error) { return decode[Declarations](DPE, xml) }

func decode[T Emergency | Declarations](k Kind, xml []byte) (T, error) {
	var document T
	root, faults := validate(k, xml)
	if root != nil {
		tables[k]().read(root, reflect.ValueOf(&document).Elem())
	}
	return document, join(faults)
}

// read sets v to the content of n, which is the element b.inner.
func (b *binding) read(n *xmldoc.Node, v reflect.Value) {
	if b.inner.Nillable {
		v.Field(nillableNil).SetBool(xsd.IsNil(n))
		v = v.Field(nillableValue)
	}
	if b.value != nil {
		b.set(v, n.Text)
	}
	for i := range b.fields {
		switch f, field := &b.fields[i], v.Field(i); {
		case !field.CanSet(): // a blank field has nothing to keep
		case f.attribute == nil:
			f.readAll(n, field)
		default:
			if text, ok := n.LookupAttr(f.attribute.Name); ok {
				f.set(place(field), text)
			}
		}
	}
}

// readAll reads the children of parent that stand for a field. It goes by local names, so that
// a wrong namespace loses no value.
func (b *binding) readAll(parent *xmldoc.Node, field reflect.Value) {
	for _, n := range parent.All(b.outer.Name.Local) {
		if b.inner != b.outer {
			n = n.Find(b.inner.Name.Local)
		}
		if n != nil {
			b.read(n, place(field))
		}
		if b.max == 1 {
			return
		}
	}
}

// place returns where a field's next value goes.
func place(field reflect.Value) reflect.Value {
	switch field.Kind() {
	case reflect.Pointer:
		field.Set(reflect.New(field.Type().Elem()))
		return field.Elem()
	case reflect.Slice:
		field.Set(reflect.Append(field, reflect.Zero(field.Type().Elem())))
		return field.Index(field.Len() - 1)
	}
	return field
}

func (b *binding) set(v reflect.Value, text string) {
	switch text = b.value.Normal(text); v.Kind() {
	case reflect.Bool:
		v.SetBool(b.value.fixed != "" || text == "1" || text == "true")
	case reflect.Int:
		n, _ := strconv.Atoi(text) // the check reports what is not a number
		v.SetInt(int64(n))
	default:
		v.SetString(text)
	}
}
