// Package export writes the cards of a batch in forms that others take in.
package export

import (
	"context"
	"fmt"

	"github.com/tkpers/tkpers/iccsn"
	"github.com/tkpers/tkpers/internal/batch"
	"github.com/tkpers/tkpers/internal/durable"
	"github.com/tkpers/tkpers/internal/progress"
)

// pageFile is the page that explains an export.
const pageFile = "README.md"

// Options say what is exported, and where to.
type Options struct {
	// Batch is the batch's folder.
	Batch string
	Kind  Kind
	// Dir becomes the export. It must be missing or empty.
	Dir      string
	Progress *progress.Display
}

// Result says what an export holds.
type Result struct {
	// Cards were exported; LeftOut are virtual cards that the kind does not take.
	Cards, LeftOut int
	Warnings       []string
}

// Run writes an export, whole or not at all. The same batch gives the same bytes.
func Run(ctx context.Context, o Options) (Result, error) {
	b, err := batch.Open(o.Batch)
	if err != nil {
		return Result{}, err
	}
	if err := b.CheckIssuable(); err != nil {
		return Result{}, err
	}
	index, err := b.Index()
	if err != nil {
		return Result{}, err
	}
	chosen := o.choose(index.Cards)
	if len(chosen) == 0 {
		return Result{}, fmt.Errorf("%s has no card that an export as %s takes: virtual cards are not manufactured", o.Batch, o.Kind.Name)
	}
	out, err := newOutput(o.Dir)
	if err != nil {
		return Result{}, err
	}
	defer out.stage.Discard()
	result := Result{Cards: len(chosen), LeftOut: len(index.Cards) - len(chosen)}
	step := o.Progress.Start("exporting", len(chosen))
	defer step.End()
	for _, n := range chosen {
		step.Add(1)
		if err := ctx.Err(); err != nil {
			return Result{}, err
		}
		record, err := index.Record(n)
		if err != nil {
			return Result{}, err
		}
		files, warnings, err := o.Kind.card(b, &record)
		if err != nil {
			return Result{}, err
		}
		if err := out.add(files...); err != nil {
			return Result{}, err
		}
		result.Warnings = append(result.Warnings, warnings...)
	}
	if err := out.add(file{pageFile, o.Kind.page, durable.Public}); err != nil {
		return Result{}, err
	}
	if o.Kind.physicalOnly {
		if err := b.Mark(batch.HandedOver); err != nil {
			result.Warnings = append(result.Warnings, fmt.Sprintf("a new build may replace the batch and reuse its numbers, since it cannot be marked: %v", err))
		}
	}
	return result, out.commit()
}

// choose returns the cards to export, in the batch's order.
func (o *Options) choose(cards []batch.Entry) (chosen []iccsn.ICCSN) {
	for _, card := range cards {
		if !card.Virtual || !o.Kind.physicalOnly {
			chosen = append(chosen, card.ICCSN)
		}
	}
	return chosen
}
