package nfdm

import (
	"regexp"
	"slices"
	"strings"
	"sync"

	"github.com/tkpers/tkpers/internal/codec/xsd"
	"github.com/tkpers/tkpers/internal/report"
)

// Rule is what the schema says of an element or an attribute.
type Rule struct {
	// Path is as in [Value], without numbers.
	Path string
	// MinOccurs is 0 for what is optional in its parent. MaxOccurs is math.MaxInt for a list
	// without a limit.
	MinOccurs, MaxOccurs int
	// HasValue is false for an element that only holds others.
	HasValue bool
	// MinLength and MaxLength count characters. MaxLength is 0 where there is no limit.
	MinLength, MaxLength int
	// Codes are the allowed values, if the schema lists them.
	Codes []Code
	// Fixed is the only value allowed, if there is one.
	Fixed    string
	Nillable bool

	value *valueType
}

// Check returns why the element or attribute cannot have a value. The error does not name it.
func (r Rule) Check(value string) error {
	if r.value == nil {
		return report.Errorf("has text, but the schema allows none here")
	}
	return r.value.Check(value)
}

var rules = sync.OnceValue(func() [len(kinds)][]Rule {
	return [...][]Rule{NFD: appendRules(nil, "", tables[NFD]()), DPE: appendRules(nil, "", tables[DPE]())}
})

// Rules lists all elements and attributes in the schema's order, without the signature.
func Rules(k Kind) []Rule {
	all := slices.Clone(rules()[k])
	for i := range all {
		all[i].Codes = slices.Clone(all[i].Codes)
	}
	return all
}

var listNumber = regexp.MustCompile(`\[[0-9]+\]`)

// Lookup returns the first rule whose path ends in the given steps, such as Diagnose_Text or
// M/@a. It ignores numbers in brackets, and so takes the path of a [Value] or a [Fault].
func Lookup(k Kind, path string) (Rule, bool) {
	path = listNumber.ReplaceAllString(path, "")
	for _, r := range rules()[k] {
		if rest, ok := strings.CutSuffix(r.Path, path); ok && (rest == "" || strings.HasSuffix(rest, "/")) {
			r.Codes = slices.Clone(r.Codes)
			return r, true
		}
	}
	return Rule{}, false
}

func appendRules(all []Rule, path string, parent *binding) []Rule {
	for i := range parent.fields {
		b := &parent.fields[i]
		r := Rule{MinOccurs: b.min, MaxOccurs: b.max, value: b.value}
		if v := b.value; v != nil {
			r.HasValue, r.MinLength, r.MaxLength, r.Codes, r.Fixed = true, v.MinLength, v.MaxLength, v.codes, v.fixed
		}
		switch {
		case b.attribute != nil:
			r.Path = xsd.Join(path, "@"+b.attribute.Name, 0)
		case b.outer.Name.Local == signatureElement:
			continue
		default:
			r.Path, r.Nillable = xsd.Join(path, b.outer.Name.Local, 0), b.outer.Nillable
		}
		if b.inner != b.outer {
			all = append(all, r)
			r = Rule{Path: xsd.Join(r.Path, b.inner.Name.Local, 0), MinOccurs: 1, MaxOccurs: 1}
		}
		all = appendRules(append(all, r), r.Path, b)
	}
	return all
}
