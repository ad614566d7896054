package write

import (
	"cmp"
	"context"
	"errors"
	"io"
	"math"

	"golang.org/x/sync/errgroup"
	"golang.org/x/sync/semaphore"

	"github.com/tkpers/tkpers/internal/batch/journal"
	"github.com/tkpers/tkpers/internal/keys"
	"github.com/tkpers/tkpers/internal/reader"
)

// Serve serves all slots at once until the last open card is finished, the count
// is reached, or ctx ends. A card in progress is always finished first. Where
// no card is open at the start, the run takes Count cards, or else as many as
// are chosen, or else one.
func (s *Station) Serve(ctx context.Context, slots ...Slot) (Summary, error) {
	switch {
	case len(s.open) > 0:
	case s.Virtual:
		s.Notice("No physical card of this batch has anything to " + string(s.Action) + ".")
	default:
		s.Count = cmp.Or(s.Count, len(s.chosen), 1)
		s.Notice("No card is open for this command. One that is presented all the same is checked, and repaired if it differs.")
	}
	s.noteMissingKeys()
	s.places = semaphore.NewWeighted(int64(cmp.Or(s.Count, math.MaxInt)))
	defer s.announceEnd(ctx)()
	group, ctx := errgroup.WithContext(ctx)
	ctx, finish := context.WithCancel(ctx)
	defer finish()
	for _, place := range slots {
		group.Go(func() error { return s.loop(ctx, finish, place) })
	}
	err := group.Wait()
	s.summary.Remaining = len(s.open)
	return s.summary, err
}

func (s *Station) loop(ctx context.Context, finish func(), place Slot) error {
	for first := true; ctx.Err() == nil; first = false {
		if first && place.Waiting() {
			s.notice("No card in " + place.Name() + ": waiting for one. Ctrl-C ends the run.")
		}
		card, err := place.Next(ctx)
		switch {
		case err == nil || errors.As(err, new(reader.CardError)) || errors.Is(err, keys.ErrNotListed):
		case errors.Is(err, io.EOF) || errors.Is(err, context.Canceled):
			return nil
		default:
			return err
		}
		if s.places.Acquire(ctx, 1) != nil { // the count is taken, or the run is over
			return closeCard(card)
		}
		event := Event{Reader: place.Name(), Action: s.Action, DryRun: s.DryRun}
		if err == nil {
			err = s.work(card, &event)
			_ = card.Close() // the result stands, whatever becomes of the card now
		}
		err = s.conclude(&event, err, finish)
		s.afterCard(event)
		if err := errors.Join(err, s.role.Err()); err != nil {
			return err
		}
	}
	return nil
}

func closeCard(card reader.Card) error {
	if card == nil {
		return nil
	}
	return card.Close()
}

func (s *Station) notice(text string) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.Notice(text)
}

// announceEnd tells the operator when ctx ends that the run is ending. After
// the function that it returns, it says nothing more.
func (s *Station) announceEnd(ctx context.Context) func() {
	said := make(chan struct{})
	stop := context.AfterFunc(ctx, func() {
		s.notice("Ending the run: a card in work is finished first. A second Ctrl-C abandons it.")
		close(said)
	})
	return func() {
		if !stop() {
			<-said
		}
	}
}

// conclude journals, counts and reports a card. A journal that cannot be written ends the run.
func (s *Station) conclude(e *Event, cause error, finish func()) error {
	e.judge(cause)
	var err error
	if e.ours {
		if err = s.record(e, e.Result); err != nil {
			e.judge(err)
		}
	}

	s.mu.Lock()
	defer s.mu.Unlock()
	if s.inWork[e.ICCSN] == e {
		delete(s.inWork, e.ICCSN)
	}
	switch e.Result {
	case PassedOver:
		s.places.Release(1)
	case journal.Done:
		s.summary.Done++
	case journal.Incomplete:
		s.summary.Incomplete++
	default:
		s.summary.Failed++
	}
	if e.endsRun || s.Count > 0 && s.summary.Done+s.summary.Incomplete+s.summary.Failed == s.Count {
		finish()
	}
	if e.ours && !e.spent && e.Result == journal.Failed {
		s.open[e.ICCSN] = true
	} else if (e.ours || e.spent) && s.open[e.ICCSN] {
		if delete(s.open, e.ICCSN); len(s.open) == 0 {
			finish()
		}
	}
	e.Remaining = len(s.open)
	s.Report(*e)
	return err
}

func (s *Station) record(e *Event, result journal.Result) error {
	if s.Virtual || s.DryRun {
		return nil
	}
	return s.journal.Append(journal.Entry{ICCSN: e.ICCSN, Action: e.Action, Result: result, Reader: e.Reader, Reason: e.Reason, Skipped: len(e.Skipped) > 0})
}
