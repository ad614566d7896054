package order

import (
	"errors"
	"fmt"

	"github.com/tkpers/tkpers/iccsn"
	"github.com/tkpers/tkpers/internal/batch/register"
	"github.com/tkpers/tkpers/internal/order/catalog"
	"github.com/tkpers/tkpers/kvnr"
)

// allocation is one run of [Numbers.Allocate].
type allocation struct {
	*Numbers
	register *register.Register
	found    *Findings
}

// Allocate holds the stated numbers against the register, and numbers the rows
// that state no ICCSN or no KVNR: with the numbers of the batch that is replaced
// if they fit, else with the first free ones. A missing setting is for
// [Order.Check] to report. The error is the register's.
func (n *Numbers) Allocate(r *register.Register, found *Findings) error {
	a := allocation{n, r, found}
	var categorised, plain []*numbered
	for i := range n.cards {
		switch c := &n.cards[i]; {
		case c.KVNR != "":
		case c.categorised():
			categorised = append(categorised, c)
		case c.Category == "":
			plain = append(plain, c)
		}
	}
	if len(categorised) > 0 && !a.order.checkRange(a.found) {
		categorised = nil
	}
	if err := a.checkStated(); err != nil {
		return err
	}
	spare, err := a.spareCards()
	if err != nil {
		return err
	}
	// A category has ten numbers at most, so its rows come first.
	for _, rows := range [][]*numbered{categorised, plain} {
		a.reuse(rows, spare)
		if err := a.allocateKVNRs(rows); err != nil {
			return err
		}
	}
	return a.allocateICCSNs()
}

// checkRange reports whether the prefix can start the KVNR of a category.
func (o *Order) checkRange(found *Findings) bool {
	prefix, given := o.Settings.KVNRPrefix, o.given[prefixSetting]
	const advice = ": 'tkpers kvnr ranges' lists those of the insurers"
	if prefix != "" && len(prefix) != kvnr.RangeLength {
		found.Add(given.fault(prefixSetting, BadSetting, "rows with a category need a prefix of five characters"+advice))
	} else if _, ok := kvnr.LookupRange(prefix); prefix != "" && !ok {
		found.Warn(given.fault(prefixSetting, BadSetting, "the prefix is no range of gemSpec_TK_FD, Annex D"+advice))
	}
	return len(prefix) == kvnr.RangeLength
}

// allocateKVNRs gives a KVNR to the rows that have none yet. It starts with the
// prefix and the row's category, if it has one (Card-G2-A_3570).
func (a allocation) allocateKVNRs(rows []*numbered) error {
	prefix := a.order.Settings.KVNRPrefix
	supplies := map[string]*supply{}
	_, isRange := kvnr.LookupRange(prefix)
	for _, c := range rows {
		if c.KVNR != "" || prefix == "" {
			continue
		}
		s := supplies[c.Category]
		if s == nil {
			s = &supply{next: kvnrsFrom(prefix + c.Category), claimed: a.kvnrs, taken: a.register.KVNRs()}
			supplies[c.Category] = s
		}
		if s.ended != nil {
			continue
		}
		var err error
		switch c.KVNR, err = s.take(); {
		case err != nil:
			return err
		case s.ended != nil:
			a.found.Add(a.noKVNR(c, s.ended))
		case c.Category != "":
			a.kvnrs[c.KVNR] = c.row
		case isRange:
			if category, ok := catalog.Lookup(c.KVNR[kvnr.RangeLength:][:categoryDigits]); ok {
				isRange = false // one warning is enough
				a.found.Warn(a.order.fault(c.row, kvnrColumn, BadValue, c.KVNR, "from here on, rows without a category use up the KVNRs of categories such as "+
					category.Code+", which a set of this insurer needs: give them another prefix"))
			}
		}
	}
	return nil
}

func (a allocation) noKVNR(c *numbered, why error) Fault {
	if c.Category == "" {
		return a.order.exhausted(prefixSetting, c.row, why, "use a shorter prefix or another one")
	}
	start := a.order.Settings.KVNRPrefix + c.Category
	cause := "each running digit after " + start + " is taken or gives four equal digits in a row: " +
		"release a batch that was never delivered, or state a KVNR"
	if errors.Is(why, kvnr.ErrRepetition) {
		cause = start + " has four equal digits in a row: use another prefix, or state a KVNR"
	}
	return a.order.fault(c.row, categoryColumn, Exhausted, c.Category, fmt.Sprintf("no KVNR is left for category %s, since %s", c.Category, cause))
}

func (a allocation) allocateICCSNs() (err error) {
	settings := a.order.Settings
	if settings.IssuerID == "" {
		return nil
	}
	s := supply{next: serials(settings.IssuerID.Test(), settings.FirstSerial), claimed: a.iccsns, taken: a.register.ICCSNs()}
	for i := range a.cards {
		c := &a.cards[i]
		if c.ICCSN != "" {
			continue
		}
		if c.ICCSN, err = s.take(); err != nil {
			return err
		}
		if s.ended != nil {
			a.found.Add(a.order.exhausted(firstSerialSetting, c.row, s.ended, "start lower"))
			break
		}
	}
	return nil
}

// supply gives the numbers of a range that neither a row nor the register has.
type supply struct {
	next    func() (string, error)
	claimed map[string]int
	taken   *register.Taken
	// ended says why there are no more.
	ended error
}

// take returns the next free number, or none once the range has ended.
func (s *supply) take() (string, error) {
	for s.ended == nil {
		var number string
		number, s.ended = s.next()
		if _, claimed := s.claimed[number]; claimed || s.ended != nil {
			continue
		}
		if taken, err := s.taken.Has(number); err != nil || !taken {
			return number, err
		}
	}
	return "", nil
}

// kvnrsFrom counts the allowed KVNRs with a prefix.
func kvnrsFrom(prefix string) func() (string, error) {
	sequence, err := kvnr.NewSequence(prefix)
	return func() (string, error) {
		if err != nil {
			return "", err
		}
		number, err := sequence.Next()
		return string(number), err
	}
}

// serials counts an issuer's ICCSNs up from serial.
func serials(issuer iccsn.Issuer, serial uint64) func() (string, error) {
	return func() (string, error) {
		number, err := iccsn.New(issuer, serial)
		serial++
		return number.String(), err
	}
}
