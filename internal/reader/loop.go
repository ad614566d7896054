package reader

import (
	"cmp"
	"context"
	"errors"
	"io"
	"math"
	"slices"
	"sync/atomic"

	"golang.org/x/sync/errgroup"
	"golang.org/x/sync/semaphore"

	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/writer/apdu"
)

// A Stack gives cards one by one. A *[Slot] is one.
type Stack interface {
	// Name is that of the reader.
	Name() string
	// Next returns the next card, or io.EOF if none will come. After a [CardError] it may be called again.
	Next(context.Context) (Card, error)
}

// A Loop serves cards as they come.
type Loop struct {
	// Count ends the loop after so many cards, including those that fail. 0 is no limit.
	Count int
	// Idempotent says that the work may start again after a reset, whatever it has sent.
	// Otherwise it starts again only if it has done nothing but read, so that no PIN is tried twice.
	Idempotent bool
	// Serve is called for each card, concurrently for different stacks. An error ends the loop.
	Serve func(*Turn) error
	// Join, if it is set, waits for a further stack, and returns nil if none will come.
	// It is called again and again, until the loop or one of its stacks ends.
	Join func(context.Context) Stack
}

// A Turn is the time in which one card is served.
type Turn struct {
	// Reader is the name of the card's stack.
	Reader string
	// Stack is the one that gave the card.
	Stack Stack
	// Uncounted may be set for a card that is not to count towards [Loop.Count].
	Uncounted bool
	// Loop ends when the loop takes no further card. A question need not be answered after that.
	Loop context.Context //nolint:containedctx // it is the life of the loop, not of a call

	card        Card
	unreachable error
	idempotent  bool
	endLoop     func()
}

// Talk calls work with the card, and again after a reset. It then releases the
// card, so a turn has one talk. It fails for a card that could not be reached.
func (t *Turn) Talk(work func(apdu.Transport) error) error {
	if t.card == nil {
		return t.unreachable
	}
	defer t.release()
	return talk(t.card, t.idempotent, work)
}

// Aside lets go of the card during a wait within a talk, so that a person's pause
// keeps no other program from it. It fails if the card was pulled meanwhile.
func (t *Turn) Aside(wait func()) error {
	h, ok := t.card.(*held)
	if !ok {
		wait()
		return nil
	}
	_ = h.Close() // connecting again shows whether the card is still there
	wait()
	return h.reconnect()
}

// EndLoop lets the loop take no further card. Cards that are being served are finished.
func (t *Turn) EndLoop() { t.endLoop() }

func (t *Turn) release() {
	if t.card != nil {
		_ = t.card.Close() // the result stands, whatever becomes of the card now
		t.card, t.unreachable = nil, errReleased
	}
}

// Run serves all stacks at once, until they are empty, the count is reached, a
// turn ends the loop, or ctx is cancelled. None of these is an error.
func (l Loop) Run(ctx context.Context, stacks ...Stack) error {
	group, ctx := errgroup.WithContext(ctx)
	ctx, end := context.WithCancel(ctx)
	defer end()
	count := int64(cmp.Or(l.Count, math.MaxInt))
	places := semaphore.NewWeighted(count)
	var served atomic.Int64

	serve := func(turn *Turn) error {
		defer turn.release()
		if places.Acquire(ctx, 1) != nil {
			return nil // the loop has ended while this card waited for a place
		}
		err := l.Serve(turn)
		if turn.Uncounted {
			places.Release(1)
		} else if served.Add(1) == count {
			end()
		}
		return err
	}
	joining, endJoining := context.WithCancel(ctx)
	defer endJoining()
	start := func(stack Stack) {
		group.Go(func() error {
			defer endJoining()
			for ctx.Err() == nil {
				card, err := stack.Next(ctx)
				if errors.Is(err, io.EOF) || errors.Is(err, context.Canceled) {
					return nil
				}
				if err == nil || errors.As(err, new(CardError)) {
					err = serve(&Turn{Reader: stack.Name(), Stack: stack, Loop: ctx, card: card, unreachable: err, idempotent: l.Idempotent, endLoop: end})
				}
				if err != nil {
					return err
				}
			}
			return nil
		})
	}
	for _, stack := range stacks {
		start(stack)
	}
	for l.Join != nil {
		stack := l.Join(joining)
		if stack == nil {
			break
		}
		start(stack)
	}
	return group.Wait()
}

// A Restarter is a card that can be connected to again after a reset, as one in a reader can.
type Restarter interface {
	Restart() error
}

// maxRestarts is how often a card is started again.
const maxRestarts = 3

// talk calls work, and calls it anew if a [Restarter] is reset meanwhile. See [Loop.Idempotent].
func talk(card Card, idempotent bool, work func(apdu.Transport) error) error {
	restarter, restartable := card.(Restarter)
	for restarts := 0; ; restarts++ {
		watched := &watchedCard{Card: card}
		err := work(watched)
		safe := idempotent || !watched.touched
		if !errors.Is(err, apdu.ErrReset) || !restartable || !safe || restarts == maxRestarts {
			return err
		}
		if failure := restarter.Restart(); failure != nil {
			return report.Errorf("%w, and then: %w", apdu.ErrReset, failure)
		}
	}
}

// readOnly are the instructions that leave no trace on a card. The last two are those of PACE.
var readOnly = []byte{apdu.InsSelect, apdu.InsReadBinary, apdu.InsReadRecord, apdu.InsGetResponse, apdu.InsManageSecurity, apdu.InsGeneralAuthenticate}

// A watchedCard notes whether a command has done more than read.
type watchedCard struct {
	Card
	touched bool
}

func (w *watchedCard) Transmit(command []byte) ([]byte, error) {
	if len(command) > 1 && !slices.Contains(readOnly, command[1]) {
		w.touched = true
	}
	return w.Card.Transmit(command)
}
