package verify

import (
	"slices"

	"github.com/tkpers/tkpers/internal/order"
	"github.com/tkpers/tkpers/internal/order/catalog"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/internal/report/option"
	"github.com/tkpers/tkpers/kvnr"
	"github.com/tkpers/tkpers/layout"
)

// A setting is what the rules for one card need to know of its delivery.
type setting struct {
	name    string
	members []*catalog.Category
	// year is that in which the set was made, or 0.
	year int
	// certified is true if any card has an AUT certificate.
	certified bool
	// list is the delivery list, or nil.
	list *order.Listing
}

var noYear = notChecked("the dates depend on the year in which the set was made").advise("give it with %s", option.Time)

// classify finds the category in the KVNR, which a locked card shows only in its certificate.
func (s *subject) classify() {
	s.kvnr = s.Data.KVNR
	if s.hidden() {
		s.kvnr = s.certifiedKVNR()
	}
	s.category, _ = catalog.Lookup(kvnr.KVNR(s.kvnr).Category())
}

func checkCategory(s *subject) Outcome {
	switch {
	case s.kvnr == "" && s.hidden():
		return notChecked("the lock hides the KVNR").advise("give %s and the keys", option.Unlock)
	case s.kvnr == "":
		return fail("the card shows no KVNR")
	case s.category == nil:
		return fail("characters 6 to 8 of the KVNR %s are not a test category", s.kvnr)
	case !slices.Contains(s.set.members, s.category):
		return note("%s is not part of the set %s", s.category.Code, s.set.name)
	}
	return pass("%s %s", s.category.Code, s.category.Title)
}

var noCategory = notChecked("the category is not known")

func ofCategory(check func(*subject) Outcome) func(*subject) Outcome {
	return func(s *subject) Outcome {
		if s.category == nil {
			return noCategory
		}
		return check(s)
	}
}

func checkCategoryData(s *subject) Outcome {
	outcome := pass("the data are those with which the category starts")
	var wrong, doubts []report.Message
	for _, d := range s.category.Compare(s.Data, s.set.year) {
		switch {
		case !s.knows(d.Element):
			outcome = notChecked("%s could not be read", d.Element.File())
		case d.Dated && s.set.year == 0:
			outcome = noYear
		case d.Doubt:
			doubts = append(doubts, report.Msg("%s", d.Reason))
		default:
			wrong = append(wrong, report.Msg("%s", d.Reason))
		}
	}
	for _, e := range s.category.Governs() {
		if !s.knows(e) { // also where the category wants it absent
			outcome = notChecked("%s could not be read", e.File())
		}
	}
	return ifAny(report.Fail, wrong, ifAny(report.Note, doubts, outcome))
}

func checkCategoryLock(s *subject) Outcome {
	if want := s.category.Lock.Before; s.Card.Locked != want {
		return fail("%v is %s, and category %s is delivered %s", layout.DFHCA, lockName(s.Card.Locked), s.category.Code, lockName(want))
	}
	return pass("%s", lockName(s.Card.Locked))
}
