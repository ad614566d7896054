package order

import (
	"strings"

	"github.com/tkpers/tkpers/iccsn"
	"github.com/tkpers/tkpers/internal/batch"
	"github.com/tkpers/tkpers/internal/batch/register"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/internal/report/option"
	"github.com/tkpers/tkpers/kvnr"
)

// SuccessorNumbers gives the successors of cards the numbers that a register has free, each once.
type SuccessorNumbers struct {
	register *register.Register
	prefix   string
	given    claims
	serials  map[iccsn.Issuer]*supply
	// plain has the KVNRs of the prefix, for cards without a category.
	plain *supply
}

// NewSuccessorNumbers returns the numbers for cards that were built with these settings.
func NewSuccessorNumbers(r *register.Register, settings batch.Settings) *SuccessorNumbers {
	n := &SuccessorNumbers{register: r, prefix: settings.KVNRPrefix, given: claims{promised: map[string]bool{}}, serials: map[iccsn.Issuer]*supply{}}
	n.plain = n.kvnrs(n.prefix, "")
	return n
}

// ICCSN returns the next free ICCSN of a card's issuer.
func (n *SuccessorNumbers) ICCSN(old iccsn.ICCSN) (iccsn.ICCSN, error) {
	s := n.serials[old.Issuer()]
	if s == nil {
		s = &supply{next: serials(old.Issuer(), old.Serial()), claimed: n.given, taken: n.register.ICCSNs()}
		n.serials[old.Issuer()] = s
	}
	number, err := s.take()
	switch {
	case err != nil:
		return iccsn.ICCSN{}, err
	case s.ended != nil:
		return iccsn.ICCSN{}, report.Msg("no ICCSN is left after %v", old).Advise("name one with %s", option.NewICCSN)
	}
	return iccsn.Parse(number)
}

// KVNR returns the card's KVNR with the next free running digit (Card-G2-A_3570),
// or without a category the next free KVNR.
func (n *SuccessorNumbers) KVNR(card batch.Identity) (kvnr.KVNR, error) {
	old := string(card.KVNR)
	var supplies []*supply
	switch {
	case card.Category != "":
		start := old[:kvnr.RangeLength] + card.Category
		supplies = append(supplies, n.kvnrs(start, old), n.kvnrs(start, ""))
	case n.prefix != "" && strings.HasPrefix(old, n.prefix):
		supplies = append(supplies, n.plain)
	default: // the order stated it, so the nearest above it is taken
		for length := kvnr.RangeLength + categoryDigits; length > 0; length-- {
			supplies = append(supplies, n.kvnrs(old[:length], old))
		}
	}
	for _, s := range supplies {
		if number, err := s.take(); err != nil || number != "" {
			n.given.promised[number] = true
			return kvnr.KVNR(number), err
		}
	}
	return "", report.Msg("no KVNR is left in the range of %s for the successor of card %v", old, card.ICCSN).
		Advise("build a new card with another prefix, or use %s", option.KeepKVNR)
}

// kvnrs supplies the KVNRs with a prefix that come after a number.
func (n *SuccessorNumbers) kvnrs(prefix, after string) *supply {
	all := kvnrsFrom(prefix)
	next := func() (string, error) {
		for {
			if number, err := all(); err != nil || number > after {
				return number, err
			}
		}
	}
	return &supply{next: next, claimed: n.given, taken: n.register.KVNRs()}
}
