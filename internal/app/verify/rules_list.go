package verify

import (
	"cmp"
	"errors"
	"time"

	"github.com/tkpers/tkpers/iccsn"
	"github.com/tkpers/tkpers/internal/order"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/internal/sheet/table"
)

// readList reads the issuer's delivery list, and refuses one with any fault.
func readList(source table.Source, ui report.UI) (*order.Listing, error) {
	var found order.Findings
	list, err := order.ReadListing(source, &found)
	if err != nil {
		return nil, err
	}
	warnings, _ := order.Abridge(found.Warnings)
	for _, warning := range warnings {
		ui.Warn(report.Msg("%s: %w", source.Path, warning))
	}
	if len(found.Faults) == 0 {
		return list, nil
	}
	all := []error{report.Errorf("%s cannot be read as a delivery list, and has %s:", source.Path, report.Counted(len(found.Faults), "fault"))}
	first, _ := order.Abridge(found.Faults)
	for _, fault := range first {
		all = append(all, fault)
	}
	return nil, errors.Join(all...)
}

// absent returns the listed cards that were not seen. Virtual ones cannot be in a stack.
func (d *delivery) absent() (missing, virtual []*order.Listed) {
	if d.list == nil {
		return nil, nil
	}
	seen := map[iccsn.ICCSN]bool{}
	for _, c := range d.cards {
		seen[c.number] = true
	}
	for _, card := range d.list.Cards {
		switch category := card.Category(); {
		case seen[card.ICCSN]:
		case d.physical && category != nil && category.Virtual:
			virtual = append(virtual, card)
		default:
			missing = append(missing, card)
		}
	}
	return missing, virtual
}

// namedCards is how many of a list's cards one finding names.
const namedCards = 200

func nameCards(cards []*order.Listed) report.Message {
	var names []report.Message
	for _, card := range cards[:min(len(cards), namedCards)] {
		names = append(names, report.Msg("%v (row %d)", card.ICCSN, card.Row()))
	}
	if more := len(cards) - namedCards; more > 0 {
		names = append(names, report.Msg("and %d more", more))
	}
	return report.List(", ", names)
}

func checkListComplete(d *delivery) Outcome {
	missing, virtual := d.absent()
	switch {
	case len(missing) > 0:
		return fail("on the list, but missing: %s", nameCards(missing))
	case len(virtual) > 0:
		return pass("every card of the list is there, but for the virtual %s", nameCards(virtual))
	}
	return pass("every card of the list is there")
}

func checkListed(s *subject) Outcome {
	if s.numberFault != nil {
		return fail("a card without an ICCSN is not on the list")
	}
	card := s.set.list.Card(s.number)
	if card == nil {
		return fail("the card is not on the list")
	}
	return pass("row %d", card.Row())
}

func checkListData(s *subject) Outcome {
	card := s.set.list.Card(s.number)
	if card == nil {
		return notChecked("the card is not on the list")
	}
	year := s.set.year
	if year == 0 && s.category != nil {
		year, _ = s.category.Year(s.Data)
	}
	c := card.Compare(s.Data, s.knows, cmp.Or(year, time.Now().Year()))
	var differences []report.Message
	for _, d := range c.Differences {
		differences = append(differences, report.Msg("%s is %s on the card and %s on the list", d.Column.Name, quoted(d.OnCard), quoted(d.Listed)))
	}
	switch {
	case c.Unsure:
		return note("%s; the update may explain that, and the list lacks the columns to tell", report.List("; ", differences))
	case len(differences) > 0:
		return because(report.Fail, report.List("; ", differences))
	case len(c.Unread) > 0:
		return notChecked("the card did not show %s; the other columns agree", report.List(", ", c.Unread))
	case c.Compared == 0:
		return notChecked("the list has no data of the card")
	case c.After:
		return pass("the data are those of the list, after the update")
	}
	return pass("the data are those of the list")
}
