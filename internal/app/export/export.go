// Package export writes the cards of a batch in forms that others take in.
package export

import (
	"context"
	"fmt"
	"slices"

	"github.com/tkpers/tkpers/iccsn"
	"github.com/tkpers/tkpers/internal/app/print"
	"github.com/tkpers/tkpers/internal/batch"
	"github.com/tkpers/tkpers/internal/keys"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/internal/sys/durable"
)

// pageFile is the page that explains an export.
const pageFile = "README.md"

// Options say what is exported, and where to.
type Options struct {
	// Batch is the batch's folder.
	Batch string
	Kind  Kind
	// Dir becomes the export. It must be missing or empty.
	Dir string
	// Template is the file of the image that a templated kind fills.
	Template string
	// Cards picks some of the batch's cards. Without any, all are exported.
	Cards []iccsn.ICCSN
	// After exports each card as its update leaves it.
	After bool
	// Keys matter to the kinds that hold keys.
	Keys keys.Options
	UI   report.UI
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
	chosen, leftOut, err := o.choose(index)
	if err != nil {
		return Result{}, err
	}
	if len(chosen) == 0 {
		return Result{}, report.Errorf("%s has no card that an export as %s takes: virtual cards are not manufactured", o.Batch, o.Kind.Name)
	}
	j, err := newJob(b, o)
	if err != nil {
		return Result{}, err
	}
	out, err := newOutput(o.Dir)
	if err != nil {
		return Result{}, err
	}
	defer out.stage.Discard()
	result := Result{Cards: len(chosen), LeftOut: leftOut}
	step := o.UI.Start(report.Msg("exporting"), len(chosen))
	defer step.End()
	for group := range slices.Chunk(chosen, j.cardsAtOnce()) {
		if err := ctx.Err(); err != nil {
			return Result{}, err
		}
		for _, card := range j.makeAtOnce(index, group) {
			if card.err != nil {
				return Result{}, card.err
			}
			if err := out.add(card.files...); err != nil {
				return Result{}, err
			}
			result.warn(card.warnings)
		}
		step.Add(len(group))
	}
	if j.printing != nil {
		result.warn(print.Shortcomings(j.printing.Options))
	}
	if err := out.add(j.authorities.files()...); err != nil {
		return Result{}, err
	}
	if o.Kind.page != nil {
		if err := out.add(file{pageFile, o.Kind.page, durable.Public}); err != nil {
			return Result{}, err
		}
	}
	if o.Kind.physicalOnly {
		if err := b.Mark(batch.HandedOver); err != nil {
			result.Warnings = append(result.Warnings, fmt.Sprintf("a new build may replace the batch and reuse its numbers, since it cannot be marked: %v", err))
		}
	}
	return result, out.commit()
}

// warn adds warnings. One that holds for many cards is given once.
func (r *Result) warn(warnings []string) {
	for _, w := range warnings {
		if !slices.Contains(r.Warnings, w) {
			r.Warnings = append(r.Warnings, w)
		}
	}
}

// choose returns the cards to export, in the batch's order, and counts those
// that were asked for but that the kind does not take.
func (o *Options) choose(index *batch.Index) (chosen []iccsn.ICCSN, leftOut int, err error) {
	picked := map[iccsn.ICCSN]bool{}
	for _, n := range o.Cards {
		if _, err := index.Record(n); err != nil {
			return nil, 0, err
		}
		picked[n] = true
	}
	for _, card := range index.Cards {
		switch {
		case len(picked) > 0 && !picked[card.ICCSN]:
		case card.Virtual && o.Kind.physicalOnly:
			leftOut++
		default:
			chosen = append(chosen, card.ICCSN)
		}
	}
	return chosen, leftOut, nil
}
