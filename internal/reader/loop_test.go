package reader

import (
	"context"
	"errors"
	"io"
	"slices"
	"testing"

	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/writer/apdu"
)

// A looseCard is a chip outside any reader, which counts what is done to it.
type looseCard struct {
	chip
	closed, restarts int
}

func (c *looseCard) Close() error {
	c.closed++
	return nil
}

func (c *looseCard) Restart() error {
	c.restarts++
	return nil
}

var errUnreachable = report.Errorf("the card is upside down")

// A pile is a [Stack] in which nil stands for a card that cannot be reached.
type pile []*looseCard

func (*pile) Name() string { return "pile" }

func (p *pile) Next(context.Context) (Card, error) {
	if len(*p) == 0 {
		return nil, io.EOF
	}
	card := (*p)[0]
	*p = (*p)[1:]
	if card == nil {
		return nil, CardError{report.Msg("%w", errUnreachable)}
	}
	return card, nil
}

func TestLoopRepeatsOnlyWorkThatIsSafe(t *testing.T) {
	for name, c := range map[string]struct {
		instruction byte
		idempotent  bool
		restarts    int
	}{
		"reading":         {apdu.InsReadBinary, false, maxRestarts},
		"a PIN":           {apdu.InsVerify, false, 0},
		"idempotent work": {apdu.InsVerify, true, maxRestarts},
	} {
		card := new(looseCard)
		loop := Loop{Idempotent: c.idempotent, Serve: func(turn *Turn) error {
			return turn.Talk(func(t apdu.Transport) error {
				_, err := t.Transmit([]byte{0, c.instruction, 0, 0})
				return errors.Join(err, apdu.ErrReset)
			})
		}}
		wantError(t, loop.Run(t.Context(), &pile{card}), apdu.ErrReset)
		if want := (looseCard{closed: 1, restarts: c.restarts}); *card != want {
			t.Errorf("%s: got %+v, want %+v", name, *card, want)
		}
	}
}

func TestLoopCountsAnUnreachableCardButNotAnUncountedOne(t *testing.T) {
	cards := pile{new(looseCard), nil, new(looseCard), new(looseCard)}
	var unreachable []bool
	loop := Loop{Count: 2, Serve: func(turn *Turn) error {
		turn.Uncounted = len(unreachable) == 0
		err := turn.Talk(func(apdu.Transport) error { return nil })
		unreachable = append(unreachable, errors.Is(err, errUnreachable))
		return nil
	}}
	must(t, loop.Run(t.Context(), &cards))
	if want := []bool{false, true, false}; !slices.Equal(unreachable, want) {
		t.Errorf("unreachable: got %v, want %v", unreachable, want)
	}
}

func TestAGivenTransportStaysOpen(t *testing.T) {
	card := new(looseCard)
	var got apdu.Transport
	must(t, Source{Transport: card}.Use(t.Context(), report.UI{}, func(opened Opened) error {
		got = opened.Transport
		return nil
	}))
	if got != card || card.closed != 0 {
		t.Errorf("got %+v, want the given card, not closed", got)
	}
}
