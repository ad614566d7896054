// Package export writes the cards of a batch in forms that others take in.
package export

import (
	"cmp"
	"context"
	"slices"
	"sync"

	"github.com/tkpers/tkpers/iccsn"
	"github.com/tkpers/tkpers/internal/app/print"
	"github.com/tkpers/tkpers/internal/app/sim"
	"github.com/tkpers/tkpers/internal/batch"
	"github.com/tkpers/tkpers/internal/keys"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/internal/report/option"
	"github.com/tkpers/tkpers/internal/sys/durable"
	"github.com/tkpers/tkpers/layout/face"
)

// pageFile is the page that explains an export to a manufacturer.
const pageFile = "README.md"

// Options say what is exported, and where to.
type Options struct {
	// Batch is the batch's folder.
	Batch string
	// Kind is the name of one of [Kinds], in any letter case.
	Kind string
	// Dir becomes the export. It must be missing or empty. With EncryptTo it is a new file.
	Dir string
	// EncryptTo is the file of an OpenPGP public key. If it is given, the export
	// is one zip file that only the key's owner can open.
	EncryptTo string
	// Style wins over the batch's print options, for the kind that has fronts.
	Style print.Style
	// Template is the file of the image that a templated kind fills. Without one,
	// the images have the object system of package layout.
	Template string
	// Cards picks some of the batch's cards. Without any, all are exported.
	Cards []batch.CardName
	// After exports each card as its update leaves it.
	After bool
	// Faults go into every card, for the kinds that are images.
	Faults sim.FaultSet
	// Keys matter to the kinds that hold keys.
	Keys keys.Options
}

// Advice on options that do not go together.
const (
	NameFolder = "name the export's folder"
	NameFile   = "name the encrypted export's file"
)

// Check refuses options that are missing or do not go together.
func (o Options) Check() error {
	switch kind, ok := lookupKind(o.Kind); {
	case !ok:
		return report.Usagef("%v must name a kind of export: use %v", option.ExportKind, report.List(", ", Kinds))
	case o.Dir == "" && o.EncryptTo != "":
		return report.Usagef(NameFile)
	case o.Dir == "":
		return report.Usagef(NameFolder)
	case !kind.templated && o.Template != "":
		return report.Usagef("%v %s takes no %v", option.ExportKind, kind.Name, option.Template)
	case !kind.image && len(o.Faults) > 0:
		return report.Usagef("%v %s is not a card image, and cannot hold the fault %v", option.ExportKind, kind.Name, report.List(", ", o.Faults))
	case kind.lacksTransport && o.Faults.Has(sim.PINTransport):
		return report.Usagef("%v %s cannot hold the fault %s, for which that format has no known status: use %v card", option.ExportKind, kind.Name, sim.PINTransport, option.ExportKind)
	case !kind.handsOver && o.Style != print.Style{}:
		return report.Usagef("%v %s has no fronts, and takes no print options", option.ExportKind, kind.Name)
	case o.Style.Medium != nil && *o.Style.Medium != face.Card:
		return report.Usagef("a manufacturer gets each front on a page of its own, so leave %v out", option.Sheet)
	}
	if err := cmp.Or(o.Style.Check(), o.Faults.CheckImage()); err != nil {
		return report.Usagef("%w", err)
	}
	return nil
}

// Result says what an export holds.
type Result struct {
	// Cards were exported; LeftOut are virtual cards that the kind does not take.
	Cards, LeftOut int
	// Recipient is zero unless the export is encrypted.
	Recipient Recipient
}

// Run writes an export, whole or not at all. The same batch gives the same bytes,
// apart from their encryption. Its warnings go to ui once it is complete.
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
	result := Result{Cards: len(chosen), LeftOut: leftOut}
	if j.recipientKey != nil {
		result.Recipient = recipientOf(j.recipientKey)
	}
	return result, nil
}

func (j *job) write(ctx context.Context, chosen []iccsn.ICCSN, ui report.UI) error {
	to, err := j.newDestination()
	if err != nil {
		return err
	}
	defer to.Withdraw()
	write := func() error {
		return to.write(func(put func(file) error) error { return j.fill(ctx, &output{put: put}, chosen, ui) })
	}
	if j.kind.handsOver {
		return j.batch.HandOver(to, write)
	}
	return write()
}

func (j *job) newDestination() (destination, error) {
	if j.recipientKey != nil {
		return newArchive(j.Dir, j.recipientKey, j.batch.Settings.Time)
	}
	return newFolder(j.Dir)
}

// fill adds all files of the export.
func (j *job) fill(ctx context.Context, out *output, chosen []iccsn.ICCSN, ui report.UI) error {
	step := ui.Start(report.Msg("exporting"), len(chosen))
	defer step.End()
	noteKeys := sync.OnceValue(j.batch.NoteKeysExported)
	var overview [][]string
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
			if c.overview != nil {
				overview = append(overview, c.overview)
			}
			j.collect(c.warnings)
		}
		step.Add(len(group))
	}
	if err := out.add(j.authorities.files()...); err != nil {
		return err
	}
	if j.kind.handsOver {
		lists, err := overviewFiles(overview)
		if err != nil {
			return err
		}
		if err := out.add(append(lists, file{pageFile, manufacturerPage, durable.Public})...); err != nil {
			return err
		}
		j.warnings = append(j.warnings, print.ArtworkWarnings(j.design)...)
	}
	return out.addManifest()
}

// choose returns the cards to export, in the batch's order, and counts those
// that were asked for but that the kind does not take. It warns of replaced cards.
func (j *job) choose() (chosen []iccsn.ICCSN, leftOut int, err error) {
	var replaced map[iccsn.ICCSN]batch.Replacement
	if j.kind.handsOver {
		if replaced, err = j.batch.Replacements(); err != nil {
			return nil, 0, err
		}
	}
	picked := map[iccsn.ICCSN]bool{}
	named, err := j.index.ResolveAll(j.Cards)
	if err != nil {
		return nil, 0, err
	}
	for _, n := range named {
		if replacement, ok := replaced[n]; ok {
			return nil, 0, print.RefuseReplaced(replacement)
		}
		picked[n] = true
	}
	for _, card := range j.index.Cards {
		switch replacement, isReplaced := replaced[card.ICCSN]; {
		case len(picked) > 0 && !picked[card.ICCSN]:
		case card.Virtual && j.kind.handsOver:
			leftOut++
		case isReplaced:
			j.warnings = append(j.warnings, print.WarnOfReplaced(replacement))
		default:
			chosen = append(chosen, card.ICCSN)
		}
	}
	if len(chosen) == 0 && len(picked) == 0 && len(replaced) > 0 {
		return nil, 0, print.AllReplaced(j.batch)
	}
	return chosen, leftOut, nil
}
