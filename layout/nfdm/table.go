package nfdm

import (
	"cmp"
	"encoding/xml"
	"reflect"
	"strconv"
	"strings"
	"sync"

	"github.com/tkpers/tkpers/internal/codec/xsd"
)

// The table of names and limits is the tags of [Emergency] and [Declarations]:
//
//	xsd       the element, or with @ the attribute. A/B is a B inside an A, |B an alternative
//	          to the field before it, and @a? an attribute that is absent when the field is zero
//	min, max  the length of a text, or of a list
//	type      one of valueTypes, unless the field's Go type names it
//	fixed     the only value allowed
//	default   what is built for an empty field
//
// A pointer is optional. This file turns the tags, once, into a schema and its ties to the fields.

// A binding ties a struct field to an attribute, or to an element.
type binding struct {
	index     int
	attribute *xsd.Attribute
	// outer is the element that stands for the field. The value or the fields are those of
	// inner, which is the same element or its only child.
	outer, inner *xsd.Element
	min, max     int
	alternative  bool
	value        *valueType
	// fallback is built for a field that does not say the value itself.
	fallback string
	fields   []binding
}

// tables holds the binding of each kind's root.
var tables = [...]func() *binding{
	NFD: sync.OnceValue(func() *binding { return bindRoot(NFD, reflect.TypeFor[Emergency]()) }),
	DPE: sync.OnceValue(func() *binding { return bindRoot(DPE, reflect.TypeFor[Declarations]()) }),
}

// common are the global elements of NFDM_Common_v1_1.xsd.
var common = map[string]bool{"Versicherter": true, "Adresse": true, "Kommunikationsdaten": true}

// typeNames gives the names of the complex types that have one, by their Go types. The names of
// the Adresse and the Kommunikationsdaten belong to the elements around them.
var typeNames = [...]map[string]string{
	NFD: {
		"Adresse": "NFD_Adresse", "Kommunikationsdaten": "NFD_Kommunikationsdaten", "Indikation": "Diagnose_Indikation",
		"Arzt": "DI_Arzt", "Institution": "DI_Institution", "BesondereHinweise": "Besondere_Hinweise",
	},
	DPE: {"Adresse": "DPE_Adresse"},
}

func bindRoot(k Kind, t reflect.Type) *binding {
	root := &xsd.Element{Name: xml.Name{Space: kinds[k].namespace, Local: k.root()}, Global: true}
	return &binding{outer: root, inner: root, min: 1, max: 1, fields: bindFields(k, t, root)}
}

// bindFields declares the fields of t in the element e.
func bindFields(k Kind, t reflect.Type, e *xsd.Element) (fields []binding) {
	for i := range t.NumField() {
		f := t.Field(i)
		var b binding
		if name, ok := strings.CutPrefix(f.Tag.Get("xsd"), "@"); ok {
			b = bindAttribute(name, f)
			e.Attributes = append(e.Attributes, *b.attribute)
		} else {
			b = bindElement(k, e.Name.Space, f)
			p := xsd.Particle{Element: b.outer, Min: b.min, Max: b.max}
			if last := len(e.Content) - 1; b.alternative {
				e.Content[last] = xsd.Particle{Group: []xsd.Particle{e.Content[last], p}, Choice: true, Min: 1, Max: 1}
			} else {
				e.Content = append(e.Content, p)
			}
		}
		b.index = i
		fields = append(fields, b)
	}
	return fields
}

func bindAttribute(name string, f reflect.StructField) binding {
	b := binding{min: 1, max: 1, fallback: cmp.Or(f.Tag.Get("fixed"), f.Tag.Get("default"))}
	name, optional := strings.CutSuffix(name, "?")
	t := f.Type
	if t.Kind() == reflect.Pointer {
		t, optional = t.Elem(), true
	}
	if optional {
		b.min = 0
	}
	b.value = typeOf(t, f.Tag)
	b.attribute = &xsd.Attribute{Name: name, Value: &b.value.Simple, Required: !optional}
	return b
}

func bindElement(k Kind, space string, f reflect.StructField) binding {
	b := binding{min: 1, max: 1}
	t := f.Type
	switch t.Kind() {
	case reflect.Pointer:
		t, b.min = t.Elem(), 0
	case reflect.Slice:
		t, b.min, b.max = t.Elem(), number(f.Tag, "min"), cmp.Or(number(f.Tag, "max"), xsd.Unbounded)
	}
	var names string
	names, b.alternative = strings.CutPrefix(f.Tag.Get("xsd"), "|")
	outer, inner, wrapped := strings.Cut(names, "/")
	b.outer = declare(space, outer)
	b.outer.Type = xml.Name{Space: space, Local: typeNames[k][t.Name()]}
	b.inner = b.outer
	if wrapped {
		b.inner = declare(space, inner)
		b.outer.Content = []xsd.Particle{{Element: b.inner, Min: 1, Max: 1}}
	}
	if strings.HasPrefix(t.Name(), "Nillable[") {
		t, b.inner.Nillable = t.Field(nillableValue).Type, true
	}
	switch {
	case t == reflect.TypeFor[signature]():
		b.inner.Content = []xsd.Particle{{Element: xsd.Signature(), Max: 1}}
	case t.Kind() == reflect.Struct:
		b.fields = bindFields(k, t, b.inner)
	default:
		b.value = typeOf(t, f.Tag)
		b.inner.Value = &b.value.Simple
	}
	return b
}

// The fields of a Nillable.
const (
	nillableValue = iota
	nillableNil
)

func declare(space, name string) *xsd.Element {
	if common[name] {
		space = commonNamespace
	}
	global := common[name] || name == kinds[NFD].content || name == kinds[DPE].content || name == signatureElement
	return &xsd.Element{Name: xml.Name{Space: space, Local: name}, Global: global}
}

func typeOf(t reflect.Type, tag reflect.StructTag) *valueType {
	if fixed := tag.Get("fixed"); fixed != "" {
		return &valueType{Simple: xsd.Simple{Values: []string{fixed}}, fixed: fixed}
	}
	v, ok := valueTypes[cmp.Or(tag.Get("type"), t.Name())]
	if !ok {
		panic("nfdm: no value type for " + string(tag))
	}
	v.MinLength, v.MaxLength = cmp.Or(number(tag, "min"), v.MinLength), cmp.Or(number(tag, "max"), v.MaxLength)
	for _, code := range v.codes {
		v.Values = append(v.Values, code.Value)
		v.MaxLength = max(v.MaxLength, len(code.Value))
	}
	return &v
}

// number returns 0 for a key that the tag lacks.
func number(tag reflect.StructTag, key string) int {
	n, _ := strconv.Atoi(tag.Get(key))
	return n
}
