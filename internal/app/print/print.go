// Package print prints the fronts of a batch's cards. It takes each person
// from the card's own files, so that print and chip cannot disagree.
package print

import (
	"context"
	"io"
	"regexp"

	"github.com/tkpers/tkpers/internal/batch"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/internal/report/option"
	"github.com/tkpers/tkpers/layout/face"
)

// Options say what is printed, how, and where to.
type Options struct {
	// Batch is the batch's folder. The calibration page needs none.
	Batch string
	Style Style
	// Cards picks some of the batch's cards. Without any, all physical ones are printed.
	Cards []batch.CardName
	// CAN is printed on the cards that have none. A card that has another is an error.
	CAN string
	// Calibrate prints the page by which to measure a printer, in place of the fronts.
	Calibrate bool
	// Output is the PDF's path. If it is empty, the PDF goes into the batch.
	Output string
}

var canForm = regexp.MustCompile(`^\d{6}$`)

// Check refuses options that are malformed or do not go together.
func (o Options) Check() error {
	switch err := o.Style.Check(); {
	case err != nil:
		return report.Usagef("%w", err)
	case o.Batch == "" && !o.Calibrate:
		return report.Usagef("name the batch's folder")
	case o.Calibrate && len(o.Cards) > 0:
		return report.Usagef("%v and %v do not go together", option.Calibrate, option.ICCSN)
	case o.CAN != "" && !canForm.MatchString(o.CAN):
		return report.Usagef("%v takes six digits; for a CAN of each card's own, build the batch with auto in its column CAN", option.CAN)
	}
	return nil
}

// Result says what was printed.
type Result struct {
	Cards int
	Files []string
	// OwnFile is the copy of a single card's reprint that is named after the card, or empty.
	OwnFile string
	// Shortened has a warning for each shortened name, and Coarse one for each
	// photo with too few pixels.
	Shortened, Coarse []report.Message
	// Replaced has a warning for each card that is left out because it has a successor.
	Replaced []report.Message
	// Unrecorded counts the cards that show [Options.CAN], and have none in the batch.
	Unrecorded int
}

// Run prints fronts or the calibration page. It passes all warnings to ui.
func Run(ctx context.Context, o Options, ui report.UI) (Result, error) {
	err := o.Check()
	if err != nil {
		return Result{}, err
	}
	b := &batch.Batch{} // it remembers nothing, and its folder is the working folder
	if o.Batch != "" {
		if b, err = batch.Open(o.Batch); err != nil {
			return Result{}, err
		}
	}
	design, err := o.Style.Design(b)
	if err != nil {
		return Result{}, err
	}
	j := job{Options: o, batch: b, design: design}
	if o.Calibrate {
		return j.calibrate(ui.Wording)
	}
	if err := b.CheckIssuable(); err != nil {
		return Result{}, err
	}
	if j.replaced, err = b.Replacements(); err != nil {
		return Result{}, err
	}
	if err := j.write(ctx, ui); err != nil {
		return Result{}, err
	}
	if j.result.Cards == 0 && len(j.result.Replaced) > 0 {
		return Result{}, AllReplaced(b)
	}
	if j.result.Cards == 0 {
		return Result{}, report.Errorf("%s has no physical card, and virtual cards have no front", b.Dir)
	}
	ui.Warn(j.result.Replaced...)
	ui.Warn(j.result.Shortened...)
	ui.Warn(j.result.Coarse...)
	if n := j.result.Unrecorded; n > 0 {
		ui.Warn(report.Msg("the batch and its exports lack the CAN that is printed on %v", report.Counted(n, "card")).Advise("give %v to build too", option.CAN))
	}
	ui.Warn(ArtworkWarnings(design)...)
	return j.result, nil
}

// Fronts adds the fronts of all physical cards to a batch that is being built.
// The design is that of [Style.Design]. It leaves the warnings to the caller.
func Fronts(ctx context.Context, b *batch.Batch, design face.Options, ui report.UI) (Result, error) {
	j := job{batch: b, design: design}
	err := j.write(ctx, ui)
	return j.result, err
}

// Page writes the front of one card as a PDF of one page, so without its back.
// It leaves the warnings to the caller.
func Page(w io.Writer, b *batch.Batch, design face.Options, r *batch.Record) (Result, error) {
	design.Back = false
	j := job{batch: b, design: design}
	if err := j.add(r); err != nil {
		return Result{}, err
	}
	err := j.render(context.Background(), w)
	return j.result, err
}
