package order

import (
	"cmp"
	"slices"
	"strings"

	"github.com/tkpers/tkpers/iccsn"
	"github.com/tkpers/tkpers/internal/batch/register"
	"github.com/tkpers/tkpers/internal/report"
)

// checkStated holds each stated number against its partner in the register.
func (a allocation) checkStated() error {
	for i := range a.cards {
		c := &a.cards[i]
		if c.ICCSN == "" && c.KVNR == "" {
			continue
		}
		holdings, err := a.register.Find(c.ICCSN, c.KVNR)
		if err != nil {
			return err
		}
		if at := slices.IndexFunc(holdings, func(h register.Holding) bool { return h.ICCSN == c.ICCSN && h.ReplacedBy != "" }); at >= 0 {
			cause := report.Msg("the card was replaced by %s, and its ICCSN is not given again", holdings[at].ReplacedBy)
			a.found.Add(a.fault(c.row, iccsnColumn, Duplicate, c.ICCSN, cause.Advise("remove the row, or clear both its numbers for a new card")))
			continue
		}
		at := slices.IndexFunc(holdings, func(h register.Holding) bool { return !h.Own && (h.ICCSN != c.ICCSN || h.KVNR != c.KVNR) })
		if at >= 0 {
			a.found.Add(a.registered(c, holdings[at], "state both numbers to build that card again, or neither for a new one"))
		} else if len(holdings) > 0 && (c.ICCSN == "" || c.KVNR == "") {
			if err := a.keepPartner(c, holdings[0]); err != nil {
				return err
			}
		}
	}
	return nil
}

// registered says with which partner the register has a number of a row.
func (a allocation) registered(c *numbered, h register.Holding, advice report.Phrase) report.Fault {
	const cause = "the register has this %s with %s %s, from %s"
	if c.ICCSN == h.ICCSN {
		return a.fault(c.row, iccsnColumn, Duplicate, h.ICCSN, report.Msg(cause, iccsnColumn.Name, kvnrColumn.Name, h.KVNR, h.Batch).Advise("%s", advice))
	}
	return a.fault(c.row, kvnrColumn, Duplicate, h.KVNR, report.Msg(cause, kvnrColumn.Name, iccsnColumn.Name, h.ICCSN, h.Batch).Advise("%s", advice))
}

// keepPartner completes a row that states one number of the batch that is replaced.
func (a allocation) keepPartner(c *numbered, own register.Holding) error {
	holdings, err := a.register.Find(own.ICCSN, own.KVNR)
	if err != nil {
		return err
	}
	if slices.ContainsFunc(holdings, func(h register.Holding) bool { return !h.Own }) || !a.adopt(c, own.Card) {
		a.found.Warn(a.registered(c, own, "that no longer fits the order, so the row gets another"))
	}
	return nil
}

// spareCards returns the cards of the batch that is replaced, by category.
func (a allocation) spareCards() (map[string][]register.Card, error) {
	cards, err := a.register.Reusable(a.FirstSerial)
	spare := map[string][]register.Card{}
	for _, card := range cards {
		spare[card.Category] = append(spare[card.Category], card)
	}
	return spare, err
}

// reuse gives each row without numbers the next spare card of its category.
func (a allocation) reuse(rows []*numbered, spare map[string][]register.Card) {
	for _, c := range rows {
		cards := spare[c.Category]
		for ; len(cards) > 0 && c.ICCSN == ""; cards = cards[1:] {
			a.adopt(c, cards[0])
		}
		spare[c.Category] = cards
	}
}

// adopt fills a row's empty numbers from a card, if the settings could give
// them and no other row has them.
func (a allocation) adopt(c *numbered, card register.Card) bool {
	if c.ICCSN == "" && !a.mayHaveICCSN(card.ICCSN) || c.KVNR == "" && !a.mayHaveKVNR(card.KVNR, c.Category) {
		return false
	}
	c.ICCSN, c.KVNR = cmp.Or(c.ICCSN, card.ICCSN), cmp.Or(c.KVNR, card.KVNR)
	a.iccsns.promised[c.ICCSN], a.kvnrs.promised[c.KVNR] = true, true
	return true
}

func (a allocation) mayHaveICCSN(text string) bool {
	number, err := iccsn.Parse(text)
	return err == nil && !a.iccsns.has(text) && a.IssuerID != "" &&
		number.Issuer() == a.IssuerID.Test() && number.Serial() >= a.FirstSerial
}

func (a allocation) mayHaveKVNR(number, category string) bool {
	return !a.kvnrs.has(number) && strings.HasPrefix(number, a.KVNRPrefix+category)
}
