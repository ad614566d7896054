package reader

import (
	"bytes"
	"context"

	"github.com/tkpers/tkpers/writer/pcsc"
)

// A stay follows one card in a reader whose service does not count card events,
// as was reported of macOS. It notices a swap while the slot is busy elsewhere.
// The nil stay never ends.
type stay struct {
	stop context.CancelFunc
	over chan struct{}
	err  error // is set before over is closed, if the reader has gone rather than the card
}

// follow returns the stay of the card that r shows, or nil if the service counts.
func follow(r pcsc.Reader) *stay {
	if !r.Present || r.Events != 0 {
		return nil
	}
	ctx, stop := context.WithCancel(context.Background())
	s := &stay{stop: stop, over: make(chan struct{})}
	go func() {
		err := awaitRemoval(ctx, r)
		if ctx.Err() == nil {
			s.err = err
			close(s.over)
		}
	}()
	return s
}

func awaitRemoval(ctx context.Context, first pcsc.Reader) error {
	service, err := pcsc.Open()
	if err != nil {
		return err
	}
	defer service.Close()
	for now := first; now.Present && !otherATR(first, now); {
		if now, err = service.Wait(ctx, now); err != nil {
			return err
		}
	}
	return nil
}

// otherATR reports whether two states show different cards. A card has no ATR during a reset.
func otherATR(a, b pcsc.Reader) bool {
	return len(a.ATR) > 0 && len(b.ATR) > 0 && !bytes.Equal(a.ATR, b.ATR)
}

// ended reports whether the card or its reader has been away.
func (s *stay) ended() bool {
	if s == nil {
		return false
	}
	select {
	case <-s.over:
		return true
	default:
		return false
	}
}

// followCard makes the card that the slot has seen last the one whose stay it follows.
func (s *Slot) followCard() {
	s.forgetCard()
	s.stay = follow(s.state)
}

func (s *Slot) forgetCard() {
	if s.stay != nil {
		s.stay.stop()
		s.stay = nil
	}
}
