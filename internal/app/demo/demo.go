// Package demo runs the whole pipeline on virtual cards.
package demo

import (
	"cmp"
	"context"
	"errors"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/tkpers/tkpers/internal/app/build"
	"github.com/tkpers/tkpers/internal/app/plan"
	"github.com/tkpers/tkpers/internal/app/read"
	"github.com/tkpers/tkpers/internal/app/write"
	"github.com/tkpers/tkpers/internal/batch/journal"
	"github.com/tkpers/tkpers/internal/order"
	"github.com/tkpers/tkpers/internal/order/draft"
	"github.com/tkpers/tkpers/internal/reader"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/internal/report/option"
	"github.com/tkpers/tkpers/internal/sys/durable"
	"github.com/tkpers/tkpers/writer/virtual"
)

// Options say where the demo works.
type Options struct {
	// Dir is the folder for the order and the batch.
	Dir string
}

// Result is what the demo made.
type Result struct {
	Order, Batch string
	// Cards is the size of the set.
	Cards int
	// Written and Updated count the virtual cards of the two runs.
	Written, Updated write.Result
	// First is the first card, as a reader without keys sees it after the write.
	First read.Card
}

var settings = order.Options{IssuerID: "00123", IK: "109500969", IssuerName: "Testkasse", KVNRPrefix: "A0106"}

// Run makes the order and the batch of a TU set, and writes and updates virtual cards.
func Run(ctx context.Context, o Options, ui report.UI) (Result, error) {
	// What the steps have to say about invented people and virtual cards needs no action.
	quiet := report.UI{Progress: ui.Progress, Wording: ui.Wording}
	r := Result{Order: filepath.Join(o.Dir, "order.xlsx"), Batch: filepath.Join(o.Dir, "batch")}
	if err := writeOrder(ctx, r.Order, quiet); err != nil {
		return r, err
	}
	built, err := build.Run(ctx, build.Options{Order: r.Order, Dir: r.Batch}, quiet)
	if err != nil {
		return r, err
	}
	if len(built.Faults) > 0 {
		return r, report.Errorf("%s: %v", r.Order, built.Faults[0])
	}
	r.Cards = built.Cards
	var first *virtual.Card
	if r.Written, first, err = rehearse(ctx, r.Batch, journal.Write); err != nil {
		return r, err
	}
	if r.First, err = read.Run(ctx, read.Options{From: reader.Source{Transport: first}}, quiet); err != nil {
		return r, err
	}
	r.Updated, _, err = rehearse(ctx, r.Batch, journal.Update)
	return r, err
}

// writeOrder writes the set's order, but not over a file that the user has changed.
func writeOrder(ctx context.Context, path string, ui report.UI) error {
	if err := os.MkdirAll(filepath.Dir(path), durable.Folder); err != nil {
		return err
	}
	options := plan.InitOptions{Path: path, Set: "tu", Seed: draft.DefaultSeed, Settings: settings}
	if _, err := plan.Init(ctx, options, ui); !errors.Is(err, fs.ErrExist) {
		return err
	}
	options.Path = durable.Sibling(path) + filepath.Ext(path)
	if _, err := plan.Init(ctx, options, ui); err != nil {
		return err
	}
	unchanged := order.SameEntries(path, options.Path)
	err := os.Remove(options.Path)
	if err == nil && !unchanged {
		return report.Msg("%s is not the demo's own order", path).Advise("choose another folder with %s", option.Output)
	}
	return err
}

// rehearse runs an action on virtual cards, and returns the first. A failed card is an error.
func rehearse(ctx context.Context, dir string, action journal.Action) (write.Result, *virtual.Card, error) {
	var first *virtual.Card
	var failure error
	watch := func(e report.Event) {
		event := e.(write.Event)
		first = cmp.Or(first, event.Virtual)
		if event.Result == journal.Failed {
			failure = event.Tell()
		}
	}
	result, err := write.Run(ctx, write.Options{Batch: dir, Action: action, Virtual: true}, report.UI{OnEvent: watch})
	return result, first, errors.Join(err, failure, ctx.Err())
}
