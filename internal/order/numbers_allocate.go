package order

import (
	"errors"
	"slices"

	"github.com/tkpers/tkpers/iccsn"
	"github.com/tkpers/tkpers/internal/batch/register"
	"github.com/tkpers/tkpers/internal/order/catalog"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/kvnr"
)

// allocation is one run of [Stated.Allocate].
type allocation struct {
	rowReader
	cards         Numbers
	iccsns, kvnrs claims
	register      *register.Register
	found         *Findings
}

// claims are the numbers that rows state, or have been promised.
type claims struct {
	stated   map[string]int
	promised map[string]bool
}

func (c claims) has(number string) bool {
	_, stated := c.stated[number]
	return stated || c.promised[number]
}

// Allocate holds the stated numbers against the register, and numbers the rows
// that state no ICCSN or no KVNR: with the numbers of the batch that is replaced
// if they fit, else with the first free ones. A missing setting is for
// [Checker.Check] to report. The error is the register's. Allocate leaves s as it is.
func (s *Stated) Allocate(r *register.Register, found *Findings) (Numbers, error) {
	a := allocation{
		rowReader: s.rowReader, cards: slices.Clone(s.cards), register: r, found: found,
		iccsns: claims{s.iccsns, map[string]bool{}}, kvnrs: claims{s.kvnrs, map[string]bool{}},
	}
	return a.cards, a.run()
}

func (a allocation) run() error {
	var categorised, plain []*numbered
	for i := range a.cards {
		switch c := &a.cards[i]; {
		case c.KVNR != "":
		case c.categorised():
			categorised = append(categorised, c)
		case c.Category == "":
			plain = append(plain, c)
		}
	}
	if len(categorised) > 0 && !a.checkRange(a.found) {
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
func (t *terms) checkRange(found *Findings) bool {
	prefix, given := t.KVNRPrefix, t.given[prefixSetting]
	if prefix != "" && len(prefix) != kvnr.RangeLength {
		found.Add(given.fault(prefixSetting, BadSetting, report.Msg("rows with a category need a prefix of five characters").Advise(SeeRanges)))
	} else if _, ok := kvnr.LookupRange(prefix); prefix != "" && !ok {
		found.Warn(given.fault(prefixSetting, BadSetting, report.Msg("the prefix is not a range of gemSpec_TK_FD, Annex D").Advise(SeeRanges)))
	}
	return len(prefix) == kvnr.RangeLength
}

// allocateKVNRs gives a KVNR to the rows that have none yet. It starts with the
// prefix and the row's category, if it has one (Card-G2-A_3570).
func (a allocation) allocateKVNRs(rows []*numbered) error {
	prefix := a.KVNRPrefix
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
			a.kvnrs.promised[c.KVNR] = true
		case isRange:
			if category, ok := catalog.Lookup(c.KVNR[kvnr.RangeLength:][:categoryDigits]); ok {
				isRange = false // one warning is enough
				a.found.Warn(a.fault(c.row, kvnrColumn, BadValue, c.KVNR,
					report.Msg("from here on, rows without a category use up the KVNRs of categories such as %s, which a set of this insurer needs", category.Code).
						Advise("give them another prefix")))
			}
		}
	}
	return nil
}

func (a allocation) noKVNR(c *numbered, why error) report.Fault {
	if c.Category == "" {
		return a.given[prefixSetting].fault(prefixSetting, Exhausted, runsOut(c.row, why).Advise("use a shorter prefix or another one"))
	}
	start := a.KVNRPrefix + c.Category
	cause := report.Msg("each running digit after %s is taken or gives four equal digits in a row", start).
		Advise(FreeKVNRs)
	if errors.Is(why, kvnr.ErrRepetition) {
		cause = report.Msg("%s has four equal digits in a row", start).Advise("use another prefix, or state a KVNR")
	}
	return a.fault(c.row, categoryColumn, Exhausted, c.Category, report.Msg("no KVNR is left for category %s, since %w", c.Category, cause))
}

func runsOut(row int, why error) report.Message {
	return report.Msg("the range runs out at row %d (%v)", row, why)
}

func (a allocation) allocateICCSNs() (err error) {
	if a.IssuerID == "" {
		return nil
	}
	s := supply{next: serials(a.IssuerID.Test(), a.FirstSerial), claimed: a.iccsns, taken: a.register.ICCSNs()}
	for i := range a.cards {
		c := &a.cards[i]
		if c.ICCSN != "" {
			continue
		}
		if c.ICCSN, err = s.take(); err != nil {
			return err
		}
		if s.ended != nil {
			a.found.Add(a.given[firstSerialSetting].fault(firstSerialSetting, Exhausted, runsOut(c.row, s.ended).Advise("start lower")))
			break
		}
	}
	return nil
}

// supply gives the numbers of a range that neither a row nor the register has.
type supply struct {
	next    func() (string, error)
	claimed claims
	taken   *register.Taken
	// ended says why there are no more.
	ended error
}

// take returns the next free number, or none once the range has ended.
func (s *supply) take() (string, error) {
	for s.ended == nil {
		var number string
		number, s.ended = s.next()
		if s.claimed.has(number) || s.ended != nil {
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
