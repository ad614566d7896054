package catalog

import (
	"fmt"
	"slices"

	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/layout/vsd"
)

// A Deviation is a way in which a card is not in its category's state before the update.
type Deviation struct {
	Element vsd.Element
	// Reason names the element, what it holds and what the category needs.
	Reason report.Message
	// Dated is true if only the year keeps the value from fitting.
	Dated bool
	// Doubt is true if the annex demands nothing here, but the update that it
	// describes hardly suits the card.
	Doubt bool
}

// Compare holds a card's data against the state before the update, in a set
// that was made in the given year. For the year 0 no date fits.
func (c *Category) Compare(card vsd.Data, year int) (found []Deviation) {
	for _, v := range c.values {
		has, want := card.Get(v.element), v.before.in(year)
		if year == 0 {
			want = string(v.before)
		}
		if has != want {
			found = append(found, Deviation{
				Element: v.element,
				Reason:  report.Msg("%v is %s, not %s", v.element, orAbsent(has), orAbsent(want)),
				Dated:   v.before.dated() && len(has) == len(want) && has[yearLength:] == want[yearLength:],
			})
		}
	}
	if c.rule.prepare == nil || c.rule.before.IsZero() {
		return found
	}
	d := draft{Data: card, code: c.Code}
	c.rule.prepare(&d)
	for _, e := range vsd.Elements() {
		changed := d.Get(e) != card.Get(e)
		if changed || slices.ContainsFunc(d.conflicts, func(x Conflict) bool { return x.Element == e }) {
			return append(found, Deviation{
				Element: e,
				Reason:  report.Msg("%v is %s, but the card needs %s", e, orAbsent(card.Get(e)), c.rule.before),
				Doubt:   !changed && !slices.Contains(c.rule.governs, e),
			})
		}
	}
	return found
}

func orAbsent(value string) report.Message {
	if value == "" {
		return report.Msg("absent")
	}
	return report.Msg("%s", value)
}

// Year returns the year of the set whose card of this category would hold these
// data before its update. Most categories hold no date that tells.
func (c *Category) Year(card vsd.Data) (year int, ok bool) {
	for _, v := range c.values {
		if _, err := fmt.Sscanf(card.Get(v.element), "%4d", &year); v.before.dated() && err == nil {
			return year - years[v.before[:yearLength]], true
		}
	}
	return 0, false
}

// MayExpireAtIssue reports whether the annex also accepts an AUT certificate
// that expires on the day of its issue.
func (c *Category) MayExpireAtIssue() bool { return c.certificates.orDayOfIssue }
