package profile

import (
	"fmt"
	"reflect"
	"strconv"
	"strings"

	"github.com/tkpers/tkpers/layout/nfdm"
)

// A field is a way through the structs of package nfdm: names, and places in
// lists from 0, with points between them. This file follows such ways.

func steps(field string) []string {
	return strings.FieldsFunc(field, func(r rune) bool { return r == '.' })
}

// find returns the value at a field. It is not valid if something on the way is absent.
func find(v reflect.Value, field string) reflect.Value {
	for _, step := range steps(field) {
		switch {
		case !v.IsValid():
		case v.Kind() != reflect.Slice:
			v = reflect.Indirect(v.FieldByName(step))
		case place(step) < v.Len():
			v = v.Index(place(step))
		default:
			return reflect.Value{}
		}
	}
	return v
}

// reach is [find], and adds what is absent.
func reach(v reflect.Value, field string) reflect.Value {
	for _, step := range steps(field) {
		if v.Kind() == reflect.Slice {
			for v.Len() <= place(step) {
				grow(v)
			}
			v = v.Index(place(step))
			continue
		}
		v = v.FieldByName(step)
		if v.Kind() == reflect.Pointer && v.IsNil() {
			v.Set(reflect.New(v.Type().Elem()))
		}
		v = reflect.Indirect(v)
	}
	return v
}

// grow adds an entry to a list, and returns it.
func grow(list reflect.Value) reflect.Value {
	list.Set(reflect.Append(list, reflect.Zero(list.Type().Elem())))
	return list.Index(list.Len() - 1)
}

func place(step string) int {
	n, _ := strconv.Atoi(step) // the table has nothing else after a list
	return n
}

// declared returns the last struct field on a way from the document, and its path in the XML.
func declared(k nfdm.Kind, field string) (last reflect.StructField, path string, ok bool) {
	t := reflect.TypeFor[nfdm.Emergency]()
	if k == nfdm.DPE {
		t = reflect.TypeFor[nfdm.Declarations]()
	}
	var names []string
	for _, step := range steps(field) {
		if _, err := strconv.Atoi(step); err == nil {
			continue
		}
		promoted, ok := t.FieldByName(step)
		if !ok {
			return last, "", false
		}
		for _, i := range promoted.Index {
			last = t.Field(i)
			names = append(names, strings.Trim(last.Tag.Get("xsd"), "|?"))
			t = last.Type
			if t.Kind() == reflect.Pointer || t.Kind() == reflect.Slice {
				t = t.Elem()
			}
		}
	}
	return last, strings.Join(names, "/"), true
}

// ruleOf returns the rule of a field in the first of the entries that has it.
func ruleOf(k nfdm.Kind, entries []string, field string) (rule nfdm.Rule) {
	for _, entry := range entries {
		if _, path, ok := declared(k, entry+"."+field); ok && field != "" {
			rule, _ = nfdm.Lookup(k, path)
			break
		}
	}
	return rule
}

func listLimit(k nfdm.Kind, field string) int {
	last, _, _ := declared(k, field)
	if last.Type.Kind() != reflect.Slice {
		return 1
	}
	return place(last.Tag.Get("max"))
}

// setCell stores a cell that was checked.
func setCell(v reflect.Value, cell string) {
	switch {
	case v.Kind() == reflect.Bool:
		v.SetBool(cell == Yes)
	case v.Kind() == reflect.Int:
		v.SetInt(int64(place(cell)))
	case v.Kind() == reflect.Struct && cell == Nil:
		v.FieldByName("Nil").SetBool(true)
	case v.Kind() == reflect.Struct:
		setCell(v.FieldByName("Value"), cell)
	case cell != Empty:
		v.SetString(cell)
	}
}

// cellOf is the inverse of setCell, but gives "" for an empty text.
func cellOf(v reflect.Value) string {
	switch {
	case v.Kind() == reflect.Bool && v.Bool():
		return Yes
	case v.Kind() == reflect.Bool:
		return No
	case v.Kind() == reflect.Int && v.IsZero():
		return ""
	case v.Kind() == reflect.Int:
		return fmt.Sprintf("%0*d", PZNDigits, v.Int())
	case v.Kind() == reflect.Struct && v.FieldByName("Nil").Bool():
		return Nil
	case v.Kind() == reflect.Struct:
		return cellOf(v.FieldByName("Value"))
	}
	return v.String()
}

// PZNDigits is the length of a Pharmazentralnummer.
const PZNDigits = 8
