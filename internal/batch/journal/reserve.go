package journal

import (
	"github.com/tkpers/tkpers/iccsn"
	"github.com/tkpers/tkpers/internal/report"
)

// Why a record cannot be reserved or released.
var (
	ErrExists      = report.Errorf("a card has reported this ICCSN as its own, so no other card may get it")
	ErrInDoubt     = report.Errorf("it was reserved for a blank card, which may have got the ICCSN")
	ErrNotReserved = report.Errorf("it is not reserved, so there is nothing to release")
	ErrNoneFree    = report.Errorf("no record is left for a blank card")
)

// Reserve sets a record aside for the blank card in a reader, and returns when
// that is on the disk. It fails with [ErrExists] or [ErrInDoubt] unless the record is free.
//
// The record is in doubt until [Journal.See], or an entry that is Started, Done,
// Incomplete or Failed, says that a card has reported the ICCSN. For a card
// that fails before it does, call [Journal.Abandon] and append nothing.
func (j *Journal) Reserve(n iccsn.ICCSN, reader string) error {
	j.mu.Lock()
	defer j.mu.Unlock()
	if err := j.cards[n].checkFree(n); err != nil {
		return err
	}
	return j.append(reservation(n, reader))
}

// CheckFree fails with [ErrExists] or [ErrInDoubt] unless a blank card may get a record.
func (j *Journal) CheckFree(n iccsn.ICCSN) error { return j.Card(n).checkFree(n) }

func (c Card) checkFree(n iccsn.ICCSN) error {
	switch {
	case c.Exists:
		return report.Errorf("record %v: %w", n, ErrExists)
	case c.InDoubt():
		return report.Errorf("record %v is in doubt: %w", n, ErrInDoubt)
	}
	return nil
}

// Abandon notes why a reserved record's card was not finished. The record stays in doubt.
func (j *Journal) Abandon(n iccsn.ICCSN, reader, reason string) error {
	j.mu.Lock()
	defer j.mu.Unlock()
	if !j.cards[n].InDoubt() {
		return nil
	}
	e := reservation(n, reader)
	e.Reason, e.Code = reason, Script
	return j.append(e)
}

func reservation(n iccsn.ICCSN, reader string) Entry {
	return Entry{ICCSN: n, Action: Write, Result: Reserved, Reader: reader}
}

// See notes that a card has reported an ICCSN, unless that is known already.
func (j *Journal) See(n iccsn.ICCSN, reader string) error {
	j.mu.Lock()
	defer j.mu.Unlock()
	if j.cards[n].Exists {
		return nil
	}
	return j.append(Entry{ICCSN: n, Action: Write, Result: Seen, Reader: reader})
}

// Release frees records that are in doubt. If one is not, it frees none, and
// fails with [ErrExists] or [ErrNotReserved].
func (j *Journal) Release(records ...iccsn.ICCSN) error {
	j.mu.Lock()
	defer j.mu.Unlock()
	for _, n := range records {
		switch card := j.cards[n]; {
		case card.Exists:
			return report.Errorf("record %v cannot be released: %w", n, ErrExists)
		case !card.InDoubt():
			return report.Errorf("record %v: %w", n, ErrNotReserved)
		}
	}
	for _, n := range records {
		if err := j.append(Entry{ICCSN: n, Action: Write, Result: Released}); err != nil {
			return err
		}
	}
	return nil
}
