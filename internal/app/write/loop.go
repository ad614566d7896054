package write

import (
	"cmp"
	"context"
	"errors"
	"maps"
	"math"
	"strings"

	"github.com/tkpers/tkpers/iccsn"
	"github.com/tkpers/tkpers/internal/batch/journal"
	"github.com/tkpers/tkpers/internal/reader"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/internal/report/option"
	"github.com/tkpers/tkpers/layout"
	"github.com/tkpers/tkpers/writer/apdu"
)

// These notices may have words of the front end on how to end a run.
const (
	WaitingForCard = "No card in %s: waiting for one."
	EndingRun      = "Ending the run: a card in work is finished first."
)

// serve takes the cards of the stacks, as [Run] describes.
func (s *station) serve(ctx context.Context, stacks ...reader.Stack) (Result, error) {
	if s.keepsJournal() && s.Transport == nil { // a caller with its own card makes a call for each
		if err := s.journal.Begin(s.Action, s.Operator); err != nil {
			return Result{}, err
		}
	}
	loop := reader.Loop{Count: s.Count, Idempotent: true, Serve: func(turn *reader.Turn) error { return s.serveCard(ctx, turn) }}
	switch {
	case len(s.open) > 0 && s.feeder != nil: // it presents no card twice
		loop.Count = min(cmp.Or(s.Count, math.MaxInt), len(s.open))
	case len(s.open) > 0:
	case s.Virtual:
		s.ui.Notice(report.Msg("No physical card of this batch has anything to %v.", report.Phrase(s.Action)))
	default:
		loop.Count = cmp.Or(s.Count, len(s.chosen), 1)
		s.ui.Notice(report.Msg("No card is open for this run. One that is presented all the same is checked, and repaired if it differs."))
	}
	s.warnOfMissingKeys()
	for _, stack := range stacks {
		s.watch(stack)
	}
	stopAnnouncing := s.announceEnd(ctx)
	defer stopAnnouncing()
	pair, stopScanning := func(stack reader.Stack) reader.Stack { return stack }, func() error { return nil }
	if s.Scan {
		pair, stopScanning = scanning(ctx, s.ui, s.showScan, s.room(loop.Count))
	}
	if s.join != nil {
		loop.Join = func(ctx context.Context) reader.Stack {
			stack := s.join(ctx)
			if stack == nil {
				return nil
			}
			s.watch(stack)
			return pair(stack)
		}
	}
	var paired []reader.Stack
	for _, stack := range stacks {
		paired = append(paired, pair(stack))
	}
	err := loop.Run(ctx, paired...)
	err = cmp.Or(err, stopScanning())
	s.result.Remaining = len(s.open)
	return s.result, err
}

// room returns a function that tells the fewest further cards with which a run of at most count may end.
func (s *station) room(count int) func() int {
	count = cmp.Or(count, math.MaxInt)
	endsWithOpen := len(s.open) > 0
	return func() int {
		s.mu.Lock()
		defer s.mu.Unlock()
		if endsWithOpen {
			return min(count-s.served, len(s.open))
		}
		return count - s.served
	}
}

// warnOfMissingKeys tells the operator beforehand how many open cards a key list lacks.
func (s *station) warnOfMissingKeys() {
	if s.Keys.List == nil {
		return
	}
	missing := 0
	for n := range s.open {
		if _, err := s.keyring.Keys(n); err != nil {
			missing++
		}
	}
	if missing > 0 {
		s.ui.Warn(report.Msg("%s has no keys for %d of the %d open cards, which will be left untouched", s.Keys.List.Path, missing, len(s.open)))
	}
}

// announceEnd tells the operator when ctx ends that the run is ending. After
// the function that it returns, it says nothing more.
func (s *station) announceEnd(ctx context.Context) func() {
	said := make(chan struct{})
	stop := context.AfterFunc(ctx, func() {
		s.ui.Notice(report.Msg(EndingRun))
		close(said)
	})
	return func() {
		if !stop() {
			<-said
		}
	}
}

// serveCard does the job of one card. A journal that cannot be written ends the
// run, and so does an HBA that has refused its PIN.
func (s *station) serveCard(ctx context.Context, turn *reader.Turn) error {
	j := &job{station: s, turn: turn, compared: map[layout.Folder]bool{}, unsaved: map[layout.Name]report.Message{}}
	j.event = Event{Reader: turn.Reader, Action: s.Action, DryRun: s.DryRun}
	j.can.CANs = j.cans()
	j.showWork()
	err := turn.Talk(func(t apdu.Transport) error { return j.try(ctx, t) })
	j.judge(s.advise(err))
	if s.feeder != nil {
		j.event.Virtual = s.feeder.current
	}
	var journalErr error
	switch {
	case j.accepted:
		journalErr = j.record(j.event.Result)
	case j.event.Result == journal.Failed && !j.reserved:
		journalErr = j.noteTurnedAway()
	}
	if journalErr != nil {
		j.judge(journalErr)
	}
	s.conclude(j)
	s.runAfterCard(j.event)
	return errors.Join(journalErr, s.role.Err())
}

// claim gives an ICCSN to a job until it is concluded, so that no two readers work on one record.
func (s *station) claim(n iccsn.ICCSN, j *job) error {
	s.mu.Lock()
	defer s.mu.Unlock()
	if other := s.inWork[n]; other != nil && other != j {
		return refusal{report.Msg("a card with the same ICCSN is in work in %s", other.turn.Reader).Advise("check whether two cards have this number"), journal.SameICCSN}
	}
	s.inWork[n] = j
	return nil
}

// conclude counts and reports a card, and ends the run with the last open one.
func (s *station) conclude(j *job) {
	s.mu.Lock()
	defer s.mu.Unlock()
	maps.DeleteFunc(s.inWork, func(_ iccsn.ICCSN, holder *job) bool { return holder == j })
	e := &j.event
	if e.Result == PassedOver {
		j.turn.Uncounted = true
	} else {
		s.served++
		s.count(j)
	}
	finished := j.recordUsed || j.accepted && e.Result != journal.Failed
	switch {
	case finished && s.open[e.ICCSN]:
		delete(s.open, e.ICCSN)
		if s.Desk != nil {
			s.Desk.Finish(e.ICCSN)
		}
		if len(s.open) == 0 {
			j.turn.EndLoop()
		}
	case !finished && j.accepted:
		s.open[e.ICCSN] = true
	}
	e.Remaining = len(s.open)
	s.ui.Report(*e)
	j.showResult()
}

// runAfterCard runs the user's program for an event. The card's reader waits for it, and the others go on.
func (s *station) runAfterCard(e Event) {
	if s.AfterCard == nil {
		return
	}
	variables := []string{"TKPERS_MODE=" + s.mode()}
	for i, cell := range e.In(s.ui.Wording).Cells() {
		variables = append(variables, "TKPERS_"+strings.ToUpper(EventHeader[i])+"="+cell)
	}
	err := s.AfterCard.run(variables)
	if err == nil {
		return
	}
	card := report.Msg("the card %v", e.ICCSN)
	if e.Number() == "" {
		card = report.Msg("the card in %s", e.Reader)
	}
	s.ui.Warn(report.Msg("%v failed for %v: %v. The card's result stands", option.AfterCard, card, err))
	s.mu.Lock()
	defer s.mu.Unlock()
	s.result.AfterCardFailed++
}

// mode lets a program tell a rehearsal from a run that changes real cards.
func (s *station) mode() string {
	switch {
	case s.Virtual:
		return "virtual"
	case s.DryRun:
		return "dry-run"
	}
	return "real"
}
