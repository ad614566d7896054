// Package build turns an order into a batch. It reads the order twice: first to
// check it and collect the stated numbers, then to make the cards. With
// categories, a third reading gives the sheet of changes.
package build

import (
	"cmp"
	"context"
	"errors"
	"path/filepath"

	"github.com/tkpers/tkpers/internal/app/print"
	"github.com/tkpers/tkpers/internal/batch"
	"github.com/tkpers/tkpers/internal/keys"
	"github.com/tkpers/tkpers/internal/order"
	"github.com/tkpers/tkpers/internal/order/annotate"
	"github.com/tkpers/tkpers/internal/pki"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/internal/report/option"
	"github.com/tkpers/tkpers/layout/face"
)

// Result is what became of an order. If it has faults, no batch was written.
type Result struct {
	// Cards is the number of the order's rows.
	Cards int
	order.Findings
	// Checked says that [Check] has seen the whole order, even if it then failed to annotate it.
	Checked bool
	// Shortcomings keep the printed fronts from being delivered.
	Shortcomings []report.Message
	// PKI is the folder of the PKI that certifies the cards, or empty.
	PKI string
	// NewPKI says that the build has created the PKI.
	NewPKI bool
	// Revoked counts the certificates that the replaced batch had and the new one has not.
	Revoked int
}

// Check finds the faults and warnings that [Run] would. It writes nothing but
// the marked copy, if one is asked for.
func Check(ctx context.Context, options Options, ui report.UI) (Result, error) {
	if err := options.Check(); err != nil {
		return Result{}, err
	}
	if !options.LeaveRemains {
		options.recoverBatches()
	}
	j, stated, err := start(ctx, options, ui, orStandIn)
	if err != nil {
		return Result{}, err
	}
	if _, err := j.design(nil); err != nil {
		return Result{}, errors.Join(err, j.order.Close())
	}
	numbers, err := j.allocate(ctx, stated)
	if err == nil && len(j.Faults) == 0 {
		err = j.makeCards(ctx, j.order.Maker(numbers, j.authority.issuer), nil, func(*cards) error { return nil })
	}
	err = errors.Join(err, j.order.Close())
	j.Checked = err == nil
	if j.Checked && options.Annotate != "" {
		err = annotate.Write(ctx, options.annotation(ui.Wording), j.Findings)
	}
	return j.Result, err
}

// Run builds the batch, unless the order has faults. The batch appears whole or
// not at all, and only once its numbers are in the register, if there is one.
func Run(ctx context.Context, options Options, ui report.UI) (Result, error) {
	if err := options.Check(); err != nil {
		return Result{}, err
	}
	options.recoverBatches()
	earlier, err := batchOf(options.Order)
	if err := cmp.Or(err, options.checkForRun(earlier), batch.CheckClosed(options.Dir)); err != nil {
		return Result{}, err
	}
	j, stated, err := start(ctx, options, ui, func(existing *pki.PKI, dir string) (*pki.PKI, error) {
		if err := admitToFolder(ctx, existing, options.Dir); err != nil {
			return nil, err
		}
		return orNew(existing, dir)
	})
	if err != nil {
		_, styleErr := options.Print.Design(nil) // what is wrong with the options is told first
		return Result{}, cmp.Or(styleErr, err)
	}
	defer j.order.Close()
	if j.PKI == "" && earlier != nil && earlier.Has(batch.PKIDir) {
		j.Warn(report.Fault{Kind: order.Overruled, Cause: report.Msg("the order's batch has certificates, and this one gets none").Advise("use %s", option.PKI)})
	}
	j.remembered = options.remembered(earlier)
	design, err := j.design(j.remembered)
	if err != nil {
		return Result{}, err
	}
	err = j.build(ctx, stated, design)
	return j.Result, err
}

// build numbers the cards, writes them, and commits the batch.
func (j *job) build(ctx context.Context, stated *order.Stated, design face.Options) error {
	numbers, locked, err := j.reserve(ctx, stated)
	registeredIn := ""
	if locked != nil {
		defer locked.Close()
		registeredIn = locked.FromBatch()
	}
	if err != nil || len(j.Faults) > 0 {
		return err
	}
	w, err := batch.CreateCertified(j.options.Dir, rootsOf(j.authority.pki))
	if err != nil {
		return err
	}
	defer w.Discard()
	if j.predecessor, err = readPredecessor(ctx, w.Predecessor()); err != nil {
		return err
	}
	staged, err := j.write(ctx, w, numbers, registeredIn)
	if err != nil || len(j.Faults) > 0 {
		return err
	}
	j.noteOutfit(&staged.Manifest)
	staged.MasterKeys = keys.OwnCheckValues(j.deriver)
	if staged.Print, err = print.Remember(w, design); err == nil && !j.options.NoPDF {
		err = j.print(ctx, staged, design)
	}
	if err := cmp.Or(err, ctx.Err()); err != nil {
		return err
	}
	if err := j.noteDropped(staged, locked); err != nil {
		return err
	}
	if err := j.options.FollowUp.announce(staged, j.options.Dir); err != nil {
		return err
	}
	// The order may be the old batch's delivery list, which Windows does not move while it is open.
	if err := j.order.Close(); err != nil {
		return err
	}
	if locked == nil {
		err = w.Commit()
	} else {
		err = locked.Commit(ctx, staged, numbers.Cards, w.Commit)
	}
	if err == nil {
		j.ui.Warn(w.Warnings()...)
	}
	return errors.Join(err, j.revokeAfterCommit(ctx))
}

// batchOf returns the batch whose delivery list an order is, or nil. A damaged
// one is refused, since it may have had own master keys or artwork.
func batchOf(orderPath string) (*batch.Batch, error) {
	dir, name := filepath.Split(orderPath)
	if name != batch.OrderFile {
		return nil, nil
	}
	switch b, err := batch.Peek(filepath.Clean(dir)); {
	case err == nil:
		return b, nil
	case errors.Is(err, batch.ErrDamaged):
		return nil, report.Of(err).Advise("or build a copy of the list under another name")
	}
	return nil, nil
}

// print adds the fronts to the batch. Coarse photos are among the rows' warnings already.
func (j *job) print(ctx context.Context, staged *batch.Batch, design face.Options) error {
	printed, err := print.Fronts(ctx, staged, design, j.ui)
	for _, warning := range printed.Shortened {
		j.Warn(report.Fault{Kind: order.TooLarge, Cause: warning})
	}
	if printed.Cards > 0 {
		j.Shortcomings = print.ArtworkWarnings(design)
	}
	return err
}
