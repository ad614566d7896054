// Package demo runs the whole pipeline on virtual cards.
package demo

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/tkpers/tkpers/examples"
	"github.com/tkpers/tkpers/internal/build"
	"github.com/tkpers/tkpers/internal/durable"
	"github.com/tkpers/tkpers/internal/journal"
	"github.com/tkpers/tkpers/internal/order"
	"github.com/tkpers/tkpers/internal/station"
	"github.com/tkpers/tkpers/internal/view"
	"github.com/tkpers/tkpers/writer"
	"github.com/tkpers/tkpers/writer/virtual"
)

// Result is what the demo made.
type Result struct {
	Order, Batch string
	// Cards tell of each virtual card's write.
	Cards []station.Event
	// First is the first card, as a reader without keys sees it afterwards.
	First view.Card
}

var settings = order.Flags{IssuerID: "00123", IK: "109500969", IssuerName: "Testkasse", KVNRPrefix: "X11"}

// Run makes an order and its batch in dir, and writes the batch onto virtual cards.
func Run(ctx context.Context, dir string) (Result, error) {
	r := Result{Order: filepath.Join(dir, "order.csv"), Batch: filepath.Join(dir, "batch")}
	if err := writeOrder(r.Order); err != nil {
		return r, err
	}
	built, err := build.Run(ctx, build.Options{Order: r.Order, Dir: r.Batch, Flags: settings})
	if err != nil {
		return r, err
	}
	if len(built.Faults) > 0 {
		return r, fmt.Errorf("%s: %v", r.Order, built.Faults[0])
	}
	return r, r.write(ctx)
}

// writeOrder writes the example, but not over a file that the user has changed.
func writeOrder(path string) error {
	old, err := os.ReadFile(path)
	switch {
	case errors.Is(err, fs.ErrNotExist):
	case err == nil && string(old) != examples.Order:
		return fmt.Errorf("%s is not the demo's own order: choose another folder with -o", path)
	default:
		return err
	}
	if err := os.MkdirAll(filepath.Dir(path), durable.Folder); err != nil {
		return err
	}
	return durable.WriteFile(path, []byte(examples.Order), durable.Public)
}

func (r *Result) write(ctx context.Context) error {
	s, err := station.Open(r.Batch, station.Options{
		Action: journal.Write, Virtual: true,
		Report: func(e station.Event) { r.Cards = append(r.Cards, e) },
	})
	if err != nil {
		return err
	}
	defer s.Close()
	var cards []*virtual.Card
	feeder := s.Feeder()
	feeder.Ejected = func(card *virtual.Card) { cards = append(cards, card) }
	if _, err := s.Serve(ctx, feeder); err != nil || ctx.Err() != nil {
		return errors.Join(err, ctx.Err())
	}
	for _, e := range r.Cards {
		if e.Result == journal.Failed {
			return errors.New(e.String())
		}
	}
	first, err := writer.Read(cards[0])
	r.First = view.Of(first)
	return err
}
