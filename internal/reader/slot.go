// Package reader gets at cards. A [Source] opens one card, wherever it is, and a
// [Loop] serves many as they come. A [Slot] is a PC/SC reader: it outlasts its
// device and the PC/SC service, and shares them with other programs.
package reader

import (
	"context"
	"errors"
	"time"

	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/writer/apdu"
	"github.com/tkpers/tkpers/writer/pcsc"
)

// retryInterval is the pause between two tries at a card or reader that cannot be had.
const retryInterval = 100 * time.Millisecond

// A Card is held for this program alone until it is closed.
type Card interface {
	apdu.Transport
	Close() error
}

// CardError is a card that came and could not be reached.
type CardError struct{ report.Message }

// Slot is one reader. It serves one goroutine.
type Slot struct {
	ui      report.UI // is told why the slot waits
	service *pcsc.Context
	state   pcsc.Reader
	served  bool  // the card that state shows has been handed out
	last    *held // the card that was handed out last
	outage  bool  // the reader has been away since then, and has lost count of its cards
	foreign bool  // the card counts as served, since it was passed over
	shunned bool  // no card of this reader has a turn
	stay    *stay // that of the card which was connected to last
	lost    error // why the reader could not be asked, until the slot has waited for it
	watcher func(Presence)
}

// Close ends the slot's connection to the service. Its card must have been closed.
func (s *Slot) Close() {
	s.forgetCard()
	_ = s.service.Close() // nothing depends on it any more
}

// Name returns the reader's name.
func (s *Slot) Name() string { return s.state.Name }

// Waiting reports whether [Slot.Next] would have to wait for a card.
func (s *Slot) Waiting() bool { return !s.state.Present || s.served || s.shunned || s.lost != nil }

// Next waits for a card that it has not returned before: one that is left in
// the reader comes only once. It also waits for a reader or a service that has
// gone, so its error is that of ctx, or a [CardError], which leaves the slot usable.
func (s *Slot) Next(ctx context.Context) (Card, error) {
	for {
		if err := s.Await(ctx); err != nil {
			return nil, err
		}
		card, err := s.connect(ctx)
		s.served = true
		switch {
		case err == nil && s.outage && card.is(s.last):
			s.outage = false
			_ = card.Close() // nothing was done to it
			s.tell(ServedCard)
			s.ui.Notice(report.Msg("The card in %s has had its turn", s.Name()).Advise("take it out."))
		case err == nil:
			s.last, s.outage = card, false
			return card, nil
		case ctx.Err() != nil:
			s.served = false
			return nil, ctx.Err()
		case errors.Is(err, pcsc.ErrNoCard), errors.Is(err, apdu.ErrRemoved): // before its first command
		case !s.outage && (errors.Is(err, pcsc.ErrNoReader) || errors.Is(err, pcsc.ErrNoService)):
			if err := s.awaitReader(ctx, err); err != nil {
				return nil, err
			}
		default:
			return nil, CardError{report.Msg("%w", err)}
		}
	}
}

// HasNewCard asks the reader whether it holds a card that [Slot.Next] has not returned.
func (s *Slot) HasNewCard() bool {
	if s.lost == nil {
		s.see(s.service.Reader(s.Name()))
	}
	return !s.Waiting()
}

// see takes in what the service has said of the reader.
func (s *Slot) see(now pcsc.Reader, err error) {
	s.lost = err
	if err == nil {
		away := s.stay.ended()
		s.outage = s.outage || away && s.stay.err != nil
		s.served = s.served && now.Present && now.Events == s.state.Events && !away
		s.foreign = s.foreign && s.served
		s.state = now
		if !s.served {
			s.forgetCard()
		}
	}
	s.tell(s.presence())
}

// Await waits for a card as [Slot.Next] does, and does not connect to it.
func (s *Slot) Await(ctx context.Context) error {
	for s.Waiting() {
		switch {
		case s.lost != nil:
			if err := s.awaitReader(ctx, s.lost); err != nil {
				return err
			}
		case s.stay.ended(): // the reader may look just as it did
			s.see(s.service.Reader(s.Name()))
		default:
			now, err := s.service.Wait(ctx, s.state)
			if ctx.Err() != nil {
				return ctx.Err()
			}
			s.see(now, err)
		}
	}
	return nil
}

// ReaderGone is the notice that a slot waits for its reader, and why.
const ReaderGone = "%s is gone: %v. Waiting for it."

// awaitReader waits until the reader is back. A connection does not survive its
// service, and Windows stops the service with the last reader, so each try makes a new one.
func (s *Slot) awaitReader(ctx context.Context, cause error) error {
	why := report.Msg("plug it in again")
	if !errors.Is(cause, pcsc.ErrNoReader) {
		why = report.Of(pcsc.ErrNoService)
	}
	s.ui.Notice(report.Msg(ReaderGone, s.Name(), why))
	s.tell(NoDevice)
	for pause(ctx, retryInterval) {
		service, err := pcsc.Open()
		if err != nil {
			continue
		}
		now, err := service.Reader(s.Name())
		if err == nil {
			s.service, service = service, s.service
		}
		_ = service.Close() // the one that is of no use
		if err == nil {
			s.resume(ctx, now)
			return nil
		}
	}
	return ctx.Err()
}

// resume goes on with a reader that is back, and may hold any card.
func (s *Slot) resume(ctx context.Context, now pcsc.Reader) {
	heldForeign := s.foreign
	s.forgetCard()
	s.state, s.served, s.foreign, s.lost, s.outage = now, false, false, nil, true
	s.ui.Notice(report.Msg("%s is back.", s.Name()))
	if heldForeign {
		s.passOverForeign(ctx)
	}
	s.tell(s.presence())
}

// pause waits for the next try, and reports whether there is to be one.
func pause(ctx context.Context, interval time.Duration) bool {
	select {
	case <-ctx.Done():
		return false
	case <-time.After(interval):
		return true
	}
}
