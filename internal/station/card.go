package station

import (
	"errors"
	"fmt"

	"github.com/tkpers/tkpers/internal/batch"
	"github.com/tkpers/tkpers/internal/cardname"
	"github.com/tkpers/tkpers/internal/journal"
	"github.com/tkpers/tkpers/layout"
	"github.com/tkpers/tkpers/layout/vsd"
	"github.com/tkpers/tkpers/writer"
	"github.com/tkpers/tkpers/writer/apdu"
)

// process brings one card to the action's state, and notes in e what it learns.
func (s *Station) process(t apdu.Transport, e *Event) error {
	session, err := writer.Open(t)
	if err != nil {
		return err
	}
	e.ICCSN = session.ICCSN()
	target, err := s.target(e)
	if err != nil {
		return fmt.Errorf("%w; it was left untouched", err)
	}
	e.ours = true
	if is, want := session.Generation(), s.batch.Settings.Generation; is != want {
		e.Warnings = append(e.Warnings, fmt.Sprintf("the card's generation is %v, and the batch is for %v", is, want))
	}

	keys := s.deriver.Derive(e.ICCSN)
	started := false
	result, err := session.Write(writer.Job{Target: target, Keys: &keys, Before: func(held layout.Card) error {
		if s.Virtual {
			return nil
		}
		for name, file := range held.Files {
			if file.Unreadable != "" {
				e.Warnings = append(e.Warnings, fmt.Sprintf("%s could not be read for the backup: %s", name, file.Unreadable))
			}
		}
		if !started {
			if err := s.record(e, journal.Started); err != nil {
				return err
			}
			started = true
		}
		return s.batch.KeepBackup(e.ICCSN, batch.StateOf(held))
	}})
	e.Written, e.Skipped = result.Written, result.Skipped
	return s.advise(err)
}

// target returns the state that the card in e shall have, and names the card in e.
func (s *Station) target(e *Event) (layout.Card, error) {
	if !e.ICCSN.IsTest() {
		return layout.Card{}, fmt.Errorf("card %v is no test card, whose ICCSN starts with 8027688", e.ICCSN)
	}
	record, err := s.index.Record(e.ICCSN)
	if err != nil {
		return layout.Card{}, err
	}
	generation := s.batch.Settings.Generation
	person, err := vsd.Parse(record.Card(generation))
	if err == nil && person.KVNR != string(record.KVNR) {
		err = fmt.Errorf("its %s has the KVNR %s, not %s", layout.PD, person.KVNR, record.KVNR)
	}
	if err != nil {
		return layout.Card{}, fmt.Errorf("the batch is damaged at card %v: %w", e.ICCSN, err)
	}
	e.KVNR, e.Name, e.Category = record.KVNR, cardname.Of(&person).String(), record.Category
	if record.Virtual && !s.Virtual {
		return layout.Card{}, fmt.Errorf("card %v is of the virtual category %s, which has no physical card", e.ICCSN, e.Category)
	}
	state := record.State
	if s.Action == journal.Restore {
		state, err = s.batch.Backup(e.ICCSN)
	}
	return state.Card(generation), err
}

// advise adds to a failure what the operator can do about it.
func (s *Station) advise(err error) error {
	switch {
	case errors.Is(err, writer.ErrKeys):
		return fmt.Errorf("%w. The batch derives them by variant %v: ask the card's issuer for theirs, and run 'tkpers build %s -o NEW --variant V'",
			err, s.batch.Settings.Variant, s.batch.Path(batch.OrderFile))
	case errors.Is(err, apdu.ErrRemoved), errors.Is(err, apdu.ErrReset):
		return fmt.Errorf("%w. Present it again to finish it", err)
	}
	return err
}
