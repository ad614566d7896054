package sim

import (
	"context"
	"sync"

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
	chip    *virtual.Card // nil if it is dead
}

// A virtualReader is a [reader.Device] on a [Desk].
type virtualReader struct {
	name    string
	pace    func(command []byte)
	changed chan struct{} // wakes Await
	watcher func(reader.Presence)

	mu     *sync.Mutex // the desk's
	card   *plastic
	pulled *plastic // the card that was taken out last
	moves  int      // counts each putting in and taking out
	served bool
}

// hold changes the reader's card. The caller holds r.mu.
func (r *virtualReader) hold(card *plastic) {
	r.card, r.served = card, false
	r.moves++
	select {
	case r.changed <- struct{}{}:
	default:
	}
}

func (r *virtualReader) presence() reader.Presence {
	r.mu.Lock()
	defer r.mu.Unlock()
	switch {
	case r.card == nil:
		return reader.NoCard
	case r.served:
		return reader.ServedCard
	}
	return reader.NewCard
}

func (r *virtualReader) Name() string { return r.name }

func (r *virtualReader) Waiting() bool { return r.presence() != reader.NewCard }

func (r *virtualReader) HasNewCard() bool {
	now := r.presence()
	if r.watcher != nil {
		r.watcher(now)
	}
	return now == reader.NewCard
}

func (r *virtualReader) Watch(watcher func(reader.Presence)) {
	r.watcher = watcher
	watcher(r.presence())
}

func (r *virtualReader) Await(ctx context.Context) error {
	for !r.HasNewCard() {
		select {
		case <-r.changed:
		case <-ctx.Done():
			return ctx.Err()
		}
	}
	return nil
}

func (r *virtualReader) Next(ctx context.Context) (reader.Card, error) {
	if err := r.Await(ctx); err != nil {
		return nil, err
	}
	r.mu.Lock()
	card, moves := r.card, r.moves
	r.served = true
	r.mu.Unlock()
	switch {
	case card == nil: // it was pulled at once
		return r.Next(ctx)
	case card.chip == nil:
		return nil, reader.CardError{Message: report.Msg("%w", pcsc.ErrMute)}
	}
	return contact{r, moves}, nil
}

// A contact is the connection to a card, which lasts until the card is moved.
type contact struct {
	*virtualReader
	since int
}

func (c contact) Transmit(command []byte) ([]byte, error) {
	c.pace(command)
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.moves != c.since {
		return nil, apdu.ErrRemoved
	}
	return c.card.chip.Transmit(command)
}

// Close has nothing to release: a chip is reset when it is put in.
func (contact) Close() error { return nil }
