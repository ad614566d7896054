package write

import (
	"context"
	"io"
	"slices"

	"github.com/tkpers/tkpers/internal/app/sim"
	"github.com/tkpers/tkpers/internal/batch"
	"github.com/tkpers/tkpers/internal/reader"
	"github.com/tkpers/tkpers/writer/virtual"
)

// Feeder is a [Slot] that presents each open card once, as an unwritten virtual card.
type Feeder struct {
	// Ejected, if set, gets each card when the station has finished with it.
	Ejected func(*virtual.Card)
	station *Station
	stack   []batch.Entry
}

// Feeder returns the slot of a virtual run.
func (s *Station) Feeder() *Feeder {
	return &Feeder{station: s, stack: slices.DeleteFunc(slices.Clone(s.index.Cards), func(e batch.Entry) bool { return !s.open[e.ICCSN] })}
}

// Name stands where a reader's would.
func (*Feeder) Name() string { return "virtual card" }

// Waiting is false: a feeder never waits.
func (*Feeder) Waiting() bool { return false }

// Next returns the next card, or io.EOF.
func (f *Feeder) Next(context.Context) (reader.Card, error) {
	if len(f.stack) == 0 {
		return nil, io.EOF
	}
	record, err := f.station.index.Record(f.stack[0].ICCSN)
	if f.stack = f.stack[1:]; err != nil {
		return nil, err
	}
	card, err := sim.Card(f.station.keyring, record, sim.Options{Unwritten: true})
	return fedCard{card, f}, err
}

type fedCard struct {
	*virtual.Card
	feeder *Feeder
}

func (c fedCard) Close() error {
	if c.Reset(); c.feeder.Ejected != nil {
		c.feeder.Ejected(c.Card)
	}
	return nil
}
