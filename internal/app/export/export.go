// Package export writes the cards of a batch in forms that others take in.
package export

import (
	"context"
	"slices"
	"sync"

	"github.com/tkpers/tkpers/iccsn"
	"github.com/tkpers/tkpers/internal/app/print"
	"github.com/tkpers/tkpers/internal/batch"
	"github.com/tkpers/tkpers/internal/keys"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/internal/report/option"
	"github.com/tkpers/tkpers/internal/sys/durable"
)

// pageFile is the page that explains an export to a manufacturer.
const pageFile = "README.md"

// Options say what is exported, and where to.
type Options struct {
	// Batch is the batch's folder.
	Batch string
	// Kind is the name of one of [Kinds], in any letter case.
	Kind string
	// Dir becomes the export. It must be missing or empty.
	Dir string
	// Template is the file of the image that a templated kind fills.
	Template string
	// Cards picks some of the batch's cards. Without any, all are exported.
	Cards []batch.CardName
	// After exports each card as its update leaves it.
	After bool
	// Keys matter to the kinds that hold keys.
	Keys keys.Options
}

// Advice on options that do not go together.
const (
	NameFolder   = "name the export's folder"
	NameTemplate = "the kind %s fills an existing <card> image: name one, or export as cardimage"
)

// Check refuses options that are missing or do not go together.
func (o Options) Check() error {
	switch kind, ok := lookupKind(o.Kind); {
	case !ok:
		return report.Usagef("%v must name a kind of export: use %v", option.ExportKind, report.List(", ", Kinds))
	case o.Dir == "":
		return report.Usagef(NameFolder)
	case kind.templated && o.Template == "":
		return report.Usagef(NameTemplate, kind.Name)
	case !kind.templated && o.Template != "":
		return report.Usagef("%v %s takes no %v", option.ExportKind, kind.Name, option.Template)
	}
	return nil
}

// Result says what an export holds.
type Result struct {
	// Cards were exported; LeftOut are virtual cards that the kind does not take.
	Cards, LeftOut int
}

// Run writes an export, whole or not at all. The same batch gives the same bytes.
// Its warnings go to ui once it is complete.
func Run(ctx context.Context, o Options, ui report.UI) (Result, error) {
	if err := o.Check(); err != nil {
		return Result{}, err
	}
	b, err := batch.Open(o.Batch)
	if err != nil {
		return Result{}, err
	}
	if err := b.CheckIssuable(); err != nil {
		return Result{}, err
	}
	j, err := newJob(b, o)
	if err != nil {
		return Result{}, err
	}
	chosen, leftOut, err := j.choose()
	if err != nil {
		return Result{}, err
	}
	if len(chosen) == 0 {
		return Result{}, report.Errorf("%s has no card that an export as %s takes: virtual cards are not manufactured", o.Batch, j.kind.Name)
	}
	if err := j.write(ctx, chosen, ui); err != nil {
		return Result{}, err
	}
	ui.Warn(j.warnings...)
	return Result{Cards: len(chosen), LeftOut: leftOut}, nil
}

func (j *job) write(ctx context.Context, chosen []iccsn.ICCSN, ui report.UI) error {
	out, err := newOutput(j.Dir)
	if err != nil {
		return err
	}
	defer out.stage.Discard()
	fill := func() error { return j.fill(ctx, out, chosen, ui) }
	if j.kind.handsOver {
		return j.batch.HandOver(out.stage, fill)
	}
	return fill()
}

// fill writes the files of the export, and commits it.
func (j *job) fill(ctx context.Context, out *output, chosen []iccsn.ICCSN, ui report.UI) error {
	step := ui.Start(report.Msg("exporting"), len(chosen))
	defer step.End()
	noteKeys := sync.OnceValue(j.batch.NoteKeysExported)
	for group := range slices.Chunk(chosen, j.cardsAtOnce()) {
		if err := ctx.Err(); err != nil {
			return err
		}
		cards, err := j.makeAtOnce(group)
		if err == nil && !j.kind.handsOver {
			err = noteKeys() // only now, so that an export that is refused leaves no mark
		}
		if err != nil {
			return err
		}
		for _, c := range cards {
			if err := out.add(c.files...); err != nil {
				return err
			}
			j.collect(c.warnings)
		}
		step.Add(len(group))
	}
	if err := out.add(j.authorities.files()...); err != nil {
		return err
	}
	if j.kind.handsOver {
		if err := out.add(file{pageFile, manufacturerPage, durable.Public}); err != nil {
			return err
		}
		j.warnings = append(j.warnings, print.ArtworkWarnings(j.design)...)
	}
	return out.commit()
}

// choose returns the cards to export, in the batch's order, and counts those
// that were asked for but that the kind does not take.
func (j *job) choose() (chosen []iccsn.ICCSN, leftOut int, err error) {
	picked := map[iccsn.ICCSN]bool{}
	named, err := j.index.ResolveAll(j.Cards)
	if err != nil {
		return nil, 0, err
	}
	for _, n := range named {
		if _, err := j.index.Record(n); err != nil {
			return nil, 0, err
		}
		picked[n] = true
	}
	for _, card := range j.index.Cards {
		switch {
		case len(picked) > 0 && !picked[card.ICCSN]:
		case card.Virtual && j.kind.handsOver:
			leftOut++
		default:
			chosen = append(chosen, card.ICCSN)
		}
	}
	return chosen, leftOut, nil
}
