package sim

import (
	"context"
	"slices"
	"sync"
	"time"

	"github.com/tkpers/tkpers/iccsn"
	"github.com/tkpers/tkpers/internal/reader"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/writer/apdu"
	"github.com/tkpers/tkpers/writer/pcsc"
	"github.com/tkpers/tkpers/writer/virtual"
)

// A plastic is a card as a person holds it.
type plastic struct {
	printed iccsn.ICCSN
	can     string        // is printed on it too
	chip    *virtual.Card // nil if it is dead
}

// A virtualReader is a [reader.Device] on a [Desk].
type virtualReader struct {
	name    string
	pace    time.Duration
	watcher func(reader.Presence)

	mu              *sync.Mutex // the desk's
	card            *plastic
	pulled          *plastic      // the card that was taken out last
	moved           chan struct{} // is closed when a card is next put in or taken out
	served          bool
	willHang, hangs bool
}

// hold changes the reader's card. The caller holds r.mu.
func (r *virtualReader) hold(card *plastic) {
	r.card, r.served, r.hangs = card, false, false
	close(r.moved)
	r.moved = make(chan struct{})
}

// presence returns what the reader holds, and a channel that is closed at the next move.
func (r *virtualReader) presence() (reader.Presence, <-chan struct{}) {
	r.mu.Lock()
	defer r.mu.Unlock()
	switch {
	case r.card == nil:
		return reader.NoCard, r.moved
	case r.served:
		return reader.ServedCard, r.moved
	}
	return reader.NewCard, r.moved
}

func (r *virtualReader) Name() string { return r.name }

func (r *virtualReader) Waiting() bool {
	now, _ := r.presence()
	return now != reader.NewCard
}

func (r *virtualReader) HasNewCard() bool {
	now, _ := r.presence()
	if r.watcher != nil {
		r.watcher(now)
	}
	return now == reader.NewCard
}

func (r *virtualReader) Watch(watcher func(reader.Presence)) {
	r.watcher = watcher
	r.HasNewCard()
}

func (r *virtualReader) Await(ctx context.Context) error {
	for {
		_, moved := r.presence()
		if r.HasNewCard() {
			return nil
		}
		select {
		case <-moved:
		case <-ctx.Done():
			return ctx.Err()
		}
	}
}

func (r *virtualReader) Next(ctx context.Context) (reader.Card, error) {
	if err := r.Await(ctx); err != nil {
		return nil, err
	}
	r.mu.Lock()
	card, moved := r.card, r.moved
	r.served = true
	r.mu.Unlock()
	switch {
	case card == nil: // it was pulled at once
		return r.Next(ctx)
	case card.chip == nil:
		return nil, reader.CardError{Message: report.Msg("%w", pcsc.ErrMute)}
	}
	return contact{r, moved, ctx.Done()}, nil
}

// A contact is the connection to a card, which lasts until the card is moved.
type contact struct {
	reader *virtualReader
	broken <-chan struct{}
	ending <-chan struct{} // of the run, which a card that hangs must not keep waiting
}

// changing are the instructions after which a card is in mid-write.
var changing = []byte{apdu.InsUpdateBinary, apdu.InsActivate, apdu.InsDeactivate}

func (c contact) Transmit(command []byte) ([]byte, error) {
	time.Sleep(c.reader.pace)
	answer, hangs, err := c.exchange(command)
	if hangs {
		select {
		case <-c.broken:
			return nil, apdu.ErrRemoved
		case <-c.ending:
		}
	}
	return answer, err
}

func (c contact) exchange(command []byte) (answer []byte, hangs bool, err error) {
	r := c.reader
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.moved != c.broken {
		return nil, false, apdu.ErrRemoved
	}
	r.hangs = r.willHang && len(command) > 1 && slices.Contains(changing, command[1])
	answer, err = r.card.chip.Transmit(command)
	return answer, r.hangs, err
}

// Close has nothing to release: a chip is reset when it is put in.
func (contact) Close() error { return nil }
