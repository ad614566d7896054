package write

import (
	"context"
	"errors"
	"io"

	"github.com/tkpers/tkpers/iccsn"
	"github.com/tkpers/tkpers/internal/app/sim"
	"github.com/tkpers/tkpers/internal/batch"
	"github.com/tkpers/tkpers/internal/keys"
	"github.com/tkpers/tkpers/internal/reader"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/writer/apdu"
	"github.com/tkpers/tkpers/writer/virtual"
)

// A feeder is a [reader.Stack] that presents each open card once, as an unwritten virtual card.
type feeder struct {
	index   *batch.Index
	keyring *batch.Keyring
	stack   []iccsn.ICCSN
	current *virtual.Card
}

func (*feeder) Name() string { return "virtual card" }

func (f *feeder) Next(context.Context) (reader.Card, error) {
	if len(f.stack) == 0 {
		return nil, io.EOF
	}
	record, err := f.index.Record(f.stack[0])
	if err != nil {
		return nil, err
	}
	f.stack = f.stack[1:]
	f.current, err = sim.Card(f.keyring, record, sim.Options{Unwritten: true})
	if errors.Is(err, keys.ErrNotListed) { // only this card fails
		return nil, reader.CardError{Message: report.Msg("%w", err)}
	}
	if err != nil {
		return nil, err
	}
	return virtualCard{f.current}, nil
}

// A virtualCard is reset when it is closed, as a card in a reader is.
type virtualCard struct{ *virtual.Card }

func (c virtualCard) Close() error {
	c.Reset()
	return nil
}

// A givenCard is a [reader.Stack] of one card, which stays the caller's.
type givenCard struct{ apdu.Transport }

func (*givenCard) Name() string { return "given card" }

func (*givenCard) Close() error { return nil }

func (c *givenCard) Next(context.Context) (reader.Card, error) {
	if c.Transport == nil {
		return nil, io.EOF
	}
	card := *c
	c.Transport = nil
	return &card, nil
}
