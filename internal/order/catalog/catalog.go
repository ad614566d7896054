// Package catalog holds the test categories of gemSpec_TK_FD 1.0.0, Annex C:
// what a card of each is like before its update, and after it.
package catalog

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/tkpers/tkpers/internal/batch"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/layout/vsd"
)

// A Category is one line of the annex.
type Category struct {
	// Code has three digits.
	Code  string
	Title string
	// Virtual cards exist only in the issuer's systems, and only in the TU set.
	Virtual bool
	Lock    Lock

	values       values
	rule         rule
	certificates certificates
}

// Lock says whether DF.HCA is locked.
type Lock struct{ Before, After bool }

// values are the elements that the annex dictates.
type values []struct {
	element       vsd.Element
	before, after value
}

// A value is an element as the card stores it. A date may start with one of the
// annex's names for a year.
type value string

// none is an absent element.
const none value = ""

// years gives the annex's names for years by their distance from the current one.
var years = map[value]int{"20xx": -1, "20xy": 0, "20xz": +1}

const yearLength = len("20xx")

// dated reports whether v depends on the year.
func (v value) dated() bool {
	_, ok := years[v[:min(len(v), yearLength)]]
	return ok
}

func (v value) in(year int) string {
	if v.dated() {
		return fmt.Sprintf("%04d%s", year+years[v[:yearLength]], v[yearLength:])
	}
	return string(v)
}

// certificates is what the annex demands of the AUT certificate.
type certificates struct {
	firstDay, lastDay value
	orDayOfIssue      bool // may stand in for lastDay
	revoked           bool
}

// All returns the categories in the annex's order.
func All() []*Category { return slices.Clone(table) }

// Lookup returns the category with a code of three digits.
func Lookup(code string) (*Category, bool) {
	i, ok := slices.BinarySearchFunc(table, code, func(c *Category, code string) int { return strings.Compare(c.Code, code) })
	if !ok {
		return nil, false
	}
	return table[i], true
}

// Set returns the category of each card in the set ru (Card-G2-A_3574), tu
// (Card-G2-A_3575) or provider (Card-G2-A_3576). With noUnlock it is the set of
// an issuer who cannot unlock DF.HCA: no card starts locked, and 090 has five.
func Set(name string, noUnlock bool) ([]*Category, error) {
	const lockOnly, lockOnlyCards = "090", 5 // Annex C, the note on 090
	member, ok := sets[strings.ToLower(name)]
	if !ok {
		return nil, report.Msg("there is no set %q", name).Advise("use ru, tu or provider")
	}
	var set []*Category
	for _, c := range table {
		switch {
		case !member(c), noUnlock && c.Lock.Before:
		case noUnlock && c.Code == lockOnly:
			set = append(set, slices.Repeat([]*Category{c}, lockOnlyCards)...)
		default:
			set = append(set, c)
		}
	}
	return set, nil
}

// SetNames returns the names that [Set] takes.
func SetNames() []string { return []string{"tu", "ru", "provider"} }

// DemandsCertificates reports whether the category's cards must have certificates.
func (c *Category) DemandsCertificates() bool { return c.certificates != (certificates{}) }

var sets = map[string]func(*Category) bool{
	"ru":       func(c *Category) bool { return !c.Virtual },
	"tu":       func(*Category) bool { return true },
	"provider": func(c *Category) bool { return c.Code == "069" || c.Code == "090" },
}

// Certificates returns what the category demands of a card's certificates in a
// year, or nil. A period runs from 00:00:00 to 23:59:59 UTC.
func (c *Category) Certificates(year int) *batch.CertificateRule {
	if !c.DemandsCertificates() {
		return nil
	}
	at := func(day value, clock string) time.Time {
		t, _ := time.Parse("20060102"+time.TimeOnly, day.in(year)+clock) // no day gives the zero time
		return t
	}
	return &batch.CertificateRule{
		NotBefore: at(c.certificates.firstDay, "00:00:00"),
		NotAfter:  at(c.certificates.lastDay, "23:59:59"),
		Revoked:   c.certificates.revoked,
	}
}
