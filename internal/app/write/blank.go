package write

import (
	"cmp"
	"context"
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
	"github.com/tkpers/tkpers/internal/report/option"
	"github.com/tkpers/tkpers/writer"
	"github.com/tkpers/tkpers/writer/apdu"
)

// This advice may have words of the front end. Its arguments are the batch and the ICCSN.
const (
	ResolveDoubt = "if the script reached its end, finish that card without the script. If not, have the card erased or destroyed, and release the record %[2]v of %[1]s"
	SeeStatus    = "see the status of %s, and finish cards that have their ICCSN without the script"
)

// blanks is what a run needs to give blank cards their records.
type blanks struct {
	script *script.Script
	mu     sync.Mutex    // held while a card is given its record
	queue  []iccsn.ICCSN // the records that are left, in the order of their use
}

// prepareBlanks finds the records that blank cards may get, and fills in the script for each.
func (s *station) prepareBlanks() error {
	if s.Script == "" {
		return nil
	}
	loaded, err := script.Load(s.Script)
	if err != nil {
		return err
	}
	s.blanks = &blanks{script: loaded}
	candidates := s.chosen
	if len(candidates) == 0 {
		for _, card := range s.index.Cards {
			if !card.Virtual && s.checkNotReplaced(card.ICCSN) == nil {
				candidates = append(candidates, card.ICCSN)
			}
		}
	}
	for _, n := range candidates {
		switch err := s.checkFree(n); {
		case err == nil:
			if _, err := s.fillScript(n, new(Event)); err != nil {
				return report.Errorf("%w\nNo card was touched", err)
			}
			s.blanks.queue = append(s.blanks.queue, n)
		case len(s.Only) > 0:
			return report.Errorf("%v: %w", option.ICCSN, err)
		case errors.Is(err, journal.ErrInDoubt):
			s.ui.Warn(report.Of(err))
		}
	}
	if len(s.blanks.queue) == 0 {
		return report.Msg("%w", journal.ErrNoneFree).Advise(SeeStatus, s.batch.Dir)
	}
	return nil
}

func (s *station) checkFree(n iccsn.ICCSN) error {
	err := s.journal.CheckFree(n)
	if errors.Is(err, journal.ErrInDoubt) {
		return report.Msg("%w", err).Advise(ResolveDoubt, s.batch.Dir, n)
	}
	return err
}

// fillScript fills in the script for a record, and puts what is printed on its card into e.
func (s *station) fillScript(n iccsn.ICCSN, e *Event) (*script.Program, error) {
	record, err := s.identify(n, e)
	if err != nil {
		return nil, err
	}
	secrets, err := s.keyring.Secrets(n)
	if err != nil {
		return nil, err
	}
	files := record.Card(s.batch.Settings.Generation).Files
	return s.blanks.script.Fill(&script.Card{ICCSN: n, KVNR: record.KVNR, CAN: record.CAN, Files: files, Secrets: secrets}, s.MaxAPDU)
}

// personalise gives a blank card a record, and runs the script on it. In a dry
// run it only says so, and the card stays blank. It wraps no error of the card,
// so a reset never starts the script again, and nobody is told to present the card again.
func (j *job) personalise(ctx context.Context, t apdu.Transport) error {
	program, err := j.assign(ctx, t)
	if err != nil {
		return refusal{report.Msg("%v; the card was left untouched", err), codeOf(err)}
	}
	if j.DryRun {
		j.note("the blank card would get this record by %d commands of the script, and then be written", len(program.Commands))
		return nil
	}
	n := j.event.ICCSN
	err = program.Run(func(line int) apdu.Transport { return trace.Masked(t, fmt.Sprint("script, line ", line)) })
	if err == nil {
		err = j.confirmICCSN(t)
	}
	if err != nil {
		noted := j.journal.Abandon(n, j.turn.Reader, j.ui.Wording.Text(err))
		return errors.Join(report.Msg("%v. The record is in doubt", err).Advise(ResolveDoubt, j.batch.Dir, n), noted)
	}
	return j.journal.See(n, j.turn.Reader)
}

// assign reserves a record for a card that is blank.
func (j *job) assign(ctx context.Context, t apdu.Transport) (*script.Program, error) {
	if err := j.checkBlank(t); err != nil {
		return nil, err
	}
	line, isNamed := j.scanned()
	if j.AskICCSN {
		var err error
		if line, err = j.askNumber(ctx, t); err != nil {
			return nil, err
		}
		isNamed = true
	}
	j.blanks.mu.Lock()
	defer j.blanks.mu.Unlock()
	j.blanks.queue = slices.DeleteFunc(j.blanks.queue, func(n iccsn.ICCSN) bool { return !j.journal.Card(n).Free() })
	if len(j.blanks.queue) == 0 {
		return nil, journal.ErrNoneFree
	}
	n := j.blanks.queue[0]
	if isNamed {
		var err error
		if n, err = j.namedRecord(line); err != nil {
			return nil, err
		}
	}
	named := j.event // the card gets its name only with the reservation
	program, err := j.fillScript(n, &named)
	if err == nil {
		err = j.claim(n, j)
	}
	if err == nil && !j.DryRun {
		err = j.journal.Reserve(n, j.turn.Reader)
	}
	if err != nil {
		return nil, err
	}
	j.blanks.queue = slices.DeleteFunc(j.blanks.queue, func(queued iccsn.ICCSN) bool { return queued == n })
	j.event, j.recordUsed, j.reserved = named, true, true
	return program, nil
}

// askNumber asks only once: if the answers come from a list, the next is another card's.
func (j *job) askNumber(ctx context.Context, t apdu.Transport) (line string, err error) {
	gone := j.turn.Aside(func() {
		j.asking.Lock()
		defer j.asking.Unlock()
		line, err = j.ui.AskLine(ctx, report.Question{Prompt: report.Msg("Enter the ICCSN printed on the card in %s:", j.turn.Reader)})
	})
	switch {
	case err != nil:
		j.turn.EndLoop()
		return "", report.Errorf("no ICCSN was entered: %w", err)
	case gone != nil:
		return "", gone
	}
	// A card that was pulled to read its number must not cost a record.
	return line, j.checkBlank(t)
}

// namedRecord returns the record that a line names, if a blank card may get it.
func (j *job) namedRecord(line string) (iccsn.ICCSN, error) {
	n, err := j.resolve(line)
	if err != nil || slices.Contains(j.blanks.queue, n) {
		return n, err
	}
	_, err = j.identify(n, new(Event))
	return n, cmp.Or(err, j.checkFree(n), report.Errorf("record %v is not among those that this run has left", n))
}

// numberOf is [reportedICCSN] that opens a contactless card for it.
func (j *job) numberOf(t apdu.Transport) (iccsn.ICCSN, error) {
	n, err := reportedICCSN(t)
	if !errors.Is(err, writer.ErrContactless) {
		return n, err
	}
	session, err := j.openSession(t)
	if err != nil {
		return n, err
	}
	return session.ICCSN(), nil
}

// checkBlank refuses a card that has an ICCSN.
func (j *job) checkBlank(t apdu.Transport) error {
	n, err := j.numberOf(t)
	notBlank := refusal{report.Msg("the card already has an ICCSN, and a script is for blank cards"), journal.NotBlank}
	switch {
	case errors.Is(err, errBlank):
		return nil
	case errors.Is(err, writer.ErrNoCAN):
		return refusal{report.Msg("the card is a finished eGK in a contactless reader, and a script is for blank cards").Advise("write this one without %v", option.Script), journal.NotBlank}
	case err != nil:
		return err
	}
	_, err = j.identify(n, &j.event)
	if err := cmp.Or(err, j.claim(n, j)); err != nil {
		return report.Errorf("%v; %w", notBlank, err)
	}
	if j.journal.Card(n).InDoubt() {
		return report.Msg("%w. Its own was interrupted", notBlank).Advise(ResolveDoubt, j.batch.Dir, n)
	}
	j.recordUsed = true
	return errors.Join(report.Msg("%w", notBlank).Advise("write this one without %v", option.Script), j.markTaken(n))
}

// markTaken keeps the record of a card that exists from going to a blank one.
func (j *job) markTaken(n iccsn.ICCSN) error {
	_, err := j.index.Record(n)
	if j.DryRun || errors.Is(err, batch.ErrNotInBatch) {
		return nil
	}
	return j.journal.See(n, j.turn.Reader)
}

// confirmICCSN makes sure that the script has given the card the ICCSN of its record.
func (j *job) confirmICCSN(t apdu.Transport) error {
	n, err := j.numberOf(t)
	switch {
	case err != nil:
		return report.Errorf("after the script's last command, %w", err)
	case n != j.event.ICCSN:
		j.turn.EndLoop() // the next card might get that number too
		return errors.Join(report.Msg("after the script the card reports the ICCSN %v, so the run ends", n).Advise("mend the script"), j.markTaken(n))
	}
	return nil
}
