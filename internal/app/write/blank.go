package write

import (
	"errors"
	"fmt"
	"slices"
	"sync"

	"github.com/tkpers/tkpers/iccsn"
	"github.com/tkpers/tkpers/internal/batch"
	"github.com/tkpers/tkpers/internal/batch/journal"
	"github.com/tkpers/tkpers/internal/reader/script"
	"github.com/tkpers/tkpers/internal/reader/trace"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/writer/apdu"
)

// Blanks make a run one for blank cards, each of which gets a record by a script.
type Blanks struct {
	Script *script.Script
	// Ask, if set, returns what the operator enters as the printed ICCSN of the
	// card in a reader. Calls do not overlap, and an error ends the run.
	Ask func(reader string) (string, error)

	mu    sync.Mutex    // held while a card is given its record
	queue []iccsn.ICCSN // the records that are left, in the order of their use
}

// prepareBlanks finds the records that blank cards may get, and fills in the script for each.
func (s *Station) prepareBlanks() error {
	candidates := s.Only
	if len(candidates) == 0 {
		for _, card := range s.index.Cards {
			if !card.Virtual {
				candidates = append(candidates, card.ICCSN)
			}
		}
	}
	s.Blanks.queue = nil
	for _, n := range candidates {
		if err := s.checkFree(n); err != nil {
			if len(s.Only) > 0 {
				return report.Errorf("--iccsn: %w", err)
			}
			if s.journal.Card(n).InDoubt() {
				s.Notice("warning: " + err.Error())
			}
			continue
		}
		if _, err := s.program(&Event{ICCSN: n}); err != nil {
			return report.Errorf("%w\nNo card was touched", err)
		}
		s.Blanks.queue = append(s.Blanks.queue, n)
	}
	if len(s.Blanks.queue) == 0 {
		return report.Errorf("%w: see 'tkpers status %s', and finish cards that have their ICCSN without --script", journal.ErrNoneFree, s.batch.Dir)
	}
	return nil
}

func (s *Station) checkFree(n iccsn.ICCSN) error {
	switch card := s.journal.Card(n); {
	case card.Exists:
		return report.Errorf("record %v: %w", n, journal.ErrExists)
	case card.InDoubt():
		return report.Errorf("record %v is in doubt: %w. %s", n, journal.ErrInDoubt, s.doubtAdvice(n))
	}
	return nil
}

func (s *Station) doubtAdvice(n iccsn.ICCSN) string {
	return fmt.Sprintf("If the script reached its end, finish that card without --script. If not, have the card erased or destroyed, and free the record with 'tkpers status %s --release %v'", s.batch.Dir, n)
}

// program fills in the script for the record of e's ICCSN, and names the card in e.
func (s *Station) program(e *Event) (*script.Program, error) {
	record, err := s.identify(e)
	if err != nil {
		return nil, err
	}
	secrets, err := s.keyring.Secrets(e.ICCSN)
	if err != nil {
		return nil, err
	}
	files := record.Card(s.batch.Settings.Generation).Files
	return s.Blanks.Script.Fill(&script.Card{ICCSN: e.ICCSN, KVNR: record.KVNR, CAN: record.CAN, Files: files, Secrets: secrets}, s.MaxAPDU)
}

// personalise gives a blank card a record, and runs the script on it. In a dry
// run it only says so, and the card stays blank. No error of the card is wrapped,
// so a reset never starts the script again.
func (s *Station) personalise(t apdu.Transport, e *Event) error {
	program, err := s.assign(t, e)
	if err != nil {
		// Not wrapped: presenting a card again does not finish it here.
		return report.Errorf("%v; the card was left untouched", err) //nolint:errorlint // see above
	}
	if s.DryRun {
		e.Notes = append(e.Notes, fmt.Sprintf("the blank card would get this record by %d commands of the script, and then be written", len(program.Commands)))
		return nil
	}
	err = program.Run(func(line int) apdu.Transport { return trace.Masked(t, fmt.Sprint("script, line ", line)) })
	if err == nil {
		err = s.confirm(t, e)
	}
	if err != nil {
		noted := s.journal.Abandon(e.ICCSN, e.Reader, err.Error())
		return errors.Join(report.Errorf("%v. The record is in doubt. %s", err, s.doubtAdvice(e.ICCSN)), noted) //nolint:errorlint // likewise
	}
	return s.journal.See(e.ICCSN, e.Reader)
}

// assign reserves a record for a card that is blank.
func (s *Station) assign(t apdu.Transport, e *Event) (*script.Program, error) {
	if err := s.checkBlank(t, e); err != nil {
		return nil, err
	}
	s.Blanks.mu.Lock()
	defer s.Blanks.mu.Unlock()
	s.Blanks.queue = slices.DeleteFunc(s.Blanks.queue, func(n iccsn.ICCSN) bool { return !s.journal.Card(n).Free() })
	if len(s.Blanks.queue) == 0 {
		return nil, journal.ErrNoneFree
	}
	named := Event{ICCSN: s.Blanks.queue[0]}
	var err error
	if s.Blanks.Ask != nil {
		if named.ICCSN, err = s.askRecord(e); err != nil {
			return nil, err
		}
		// A card that was pulled to read its number must not cost a record.
		if err := s.checkBlank(t, e); err != nil {
			return nil, err
		}
	}
	program, err := s.program(&named)
	if err == nil && !s.DryRun {
		err = s.journal.Reserve(named.ICCSN, e.Reader)
	}
	if err != nil {
		return nil, err
	}
	s.Blanks.queue = slices.DeleteFunc(s.Blanks.queue, func(n iccsn.ICCSN) bool { return n == named.ICCSN })
	e.ICCSN, e.KVNR, e.Name, e.Category, e.spent = named.ICCSN, named.KVNR, named.Name, named.Category, true
	return program, nil
}

// askRecord asks only once: if the answers come from a list, the next is another card's.
func (s *Station) askRecord(e *Event) (iccsn.ICCSN, error) {
	text, err := s.Blanks.Ask(e.Reader)
	if err != nil {
		e.endsRun = true
		return iccsn.ICCSN{}, report.Errorf("no ICCSN was entered: %w", err)
	}
	n, err := iccsn.Parse(text)
	if err != nil || slices.Contains(s.Blanks.queue, n) {
		return n, err
	}
	if _, err = s.identify(&Event{ICCSN: n}); err == nil {
		err = s.checkFree(n)
	}
	if err == nil {
		err = report.Errorf("record %v is not among those that this run has left", n)
	}
	return n, err
}

// checkBlank refuses a card that has an ICCSN.
func (s *Station) checkBlank(t apdu.Transport, e *Event) error {
	n, err := reportedICCSN(t)
	if errors.Is(err, errBlank) {
		return nil
	} else if err != nil {
		return err
	}
	e.ICCSN = n
	const refusal = "the card already has an ICCSN, and a script is for blank cards"
	if _, err := s.identify(e); err != nil {
		return report.Errorf("%s; %w", refusal, err)
	}
	if s.journal.Card(n).InDoubt() {
		return report.Errorf("%s. Its own was interrupted. %s", refusal, s.doubtAdvice(n))
	}
	e.spent = true
	return errors.Join(report.Errorf("%s: write this one without --script", refusal), s.see(n, e.Reader))
}

// see keeps the record of a card that exists from going to a blank one.
func (s *Station) see(n iccsn.ICCSN, reader string) error {
	if _, err := s.index.Record(n); s.DryRun || errors.Is(err, batch.ErrNotInBatch) {
		return nil
	}
	return s.journal.See(n, reader)
}

// confirm makes sure that the script has given the card the ICCSN of its record.
func (s *Station) confirm(t apdu.Transport, e *Event) error {
	n, err := reportedICCSN(t)
	switch {
	case err != nil:
		return report.Errorf("after the script's last command, %w", err)
	case n != e.ICCSN:
		e.endsRun = true // the next card might get that number too
		return errors.Join(report.Errorf("after the script the card reports the ICCSN %v, so the run ends: mend the script", n), s.see(n, e.Reader))
	}
	return nil
}
