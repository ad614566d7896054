// Package demo runs the whole pipeline on virtual cards.
package demo

import (
	"bytes"
	"context"
	"errors"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/tkpers/tkpers/internal/app/build"
	"github.com/tkpers/tkpers/internal/app/read"
	"github.com/tkpers/tkpers/internal/app/write"
	"github.com/tkpers/tkpers/internal/batch/journal"
	"github.com/tkpers/tkpers/internal/order"
	"github.com/tkpers/tkpers/internal/order/catalog"
	"github.com/tkpers/tkpers/internal/order/draft"
	"github.com/tkpers/tkpers/internal/reader"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/internal/sys/durable"
	"github.com/tkpers/tkpers/writer/virtual"
)

// Result is what the demo made.
type Result struct {
	Order, Batch string
	// Cards is the size of the set.
	Cards int
	// Written and Updated count the virtual cards of the two runs.
	Written, Updated write.Summary
	// First is the first card, as a reader without keys sees it after the write.
	First read.Card
}

var settings = order.Flags{IssuerID: "00123", IK: "109500969", IssuerName: "Testkasse", KVNRPrefix: "A0106"}

// Run makes the order and the batch of a TU set in dir, and writes and updates virtual cards.
func Run(ctx context.Context, dir string) (Result, error) {
	r := Result{Order: filepath.Join(dir, "order.xlsx"), Batch: filepath.Join(dir, "batch")}
	if err := writeOrder(ctx, r.Order); err != nil {
		return r, err
	}
	built, err := build.Run(ctx, build.Options{Order: r.Order, Dir: r.Batch})
	if err != nil {
		return r, err
	}
	if r.Cards = built.Cards; len(built.Faults) > 0 {
		return r, report.Errorf("%s: %v", r.Order, built.Faults[0])
	}
	var cards []*virtual.Card
	if r.Written, cards, err = rehearse(ctx, r.Batch, journal.Write); err != nil {
		return r, err
	}
	if r.First, err = read.Run(ctx, read.Options{From: reader.Source{Transport: cards[0]}}, report.UI{}); err != nil {
		return r, err
	}
	r.Updated, _, err = rehearse(ctx, r.Batch, journal.Update)
	return r, err
}

// writeOrder writes the set's order, but not over a file that the user has changed.
func writeOrder(ctx context.Context, path string) error {
	set, err := catalog.Set("tu", false)
	if err = errors.Join(err, os.MkdirAll(filepath.Dir(path), durable.Folder)); err != nil {
		return err
	}
	options := draft.Options{Path: path, Set: set, Seed: draft.DefaultSeed, Flags: settings}
	if _, err = draft.Write(ctx, options); !errors.Is(err, fs.ErrExist) {
		return err
	}
	options.Path = durable.Sibling(path) + filepath.Ext(path)
	if _, err = draft.Write(ctx, options); err != nil {
		return err
	}
	ours, errOurs := os.ReadFile(options.Path)
	found, errFound := os.ReadFile(path)
	if err = errors.Join(errOurs, errFound, os.Remove(options.Path)); err == nil && !bytes.Equal(ours, found) {
		err = report.Errorf("%s is not the demo's own order: choose another folder with -o", path)
	}
	return err
}

// rehearse runs an action on virtual cards, and returns them. A failed card is an error.
func rehearse(ctx context.Context, dir string, action journal.Action) (sum write.Summary, cards []*virtual.Card, err error) {
	var failed error
	s, err := write.Open(dir, write.Options{Action: action, Virtual: true, Report: func(e write.Event) {
		if e.Result == journal.Failed {
			failed = errors.New(e.String())
		}
	}})
	if err != nil {
		return sum, nil, err
	}
	defer s.Close()
	feeder := s.Feeder()
	feeder.Ejected = func(card *virtual.Card) { cards = append(cards, card) }
	sum, err = s.Serve(ctx, feeder)
	return sum, cards, errors.Join(err, failed, ctx.Err())
}
