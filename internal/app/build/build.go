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
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/layout/face"
)

// Options say what to build.
type Options struct {
	// Order is the path of an xlsx or CSV file.
	Order string
	// Values take the place of Order.
	Values *order.Values
	// Dir becomes the batch. For [Check] it may be empty; it only tells which
	// numbers of the register the build could reuse.
	Dir string
	// Flags win over the workbook's settings.
	Flags order.Flags
	// Masters is nil for the published master keys.
	Masters *keys.Masters
	// Print wins over what a batch remembers, if the order is its delivery list.
	Print print.Flags
	NoPDF bool
	// PKI is the folder of the PKI that issues the cards' certificates, or empty
	// for none. QES and OCSPURL are those of its terms.
	PKI     string
	QES     bool
	OCSPURL string
	UI      report.UI
}

// Result is what became of an order. If it has faults, nothing was written.
type Result struct {
	// Cards is the number of the order's rows.
	Cards int
	order.Findings
	// Shortcomings keep the printed fronts from being delivered.
	Shortcomings []string
	// NewPKI says that the build has created the PKI.
	NewPKI bool
}

// Check finds the faults and warnings that [Run] would, and writes nothing. The
// error is for an order that cannot be read at all.
func Check(ctx context.Context, options Options, ui ...report.UI) (Result, error) {
	for _, options.UI = range ui {
	}
	j, err := start(ctx, options)
	if err != nil {
		return Result{}, err
	}
	if err = j.allocate(ctx, options.Dir); err == nil && len(j.Faults) == 0 {
		err = j.makeCards(ctx, func(*cards) error { return nil })
	}
	return j.Result, errors.Join(err, j.order.Close())
}

// Run builds the batch, unless the order has faults. The batch appears whole or
// not at all, and only once its numbers are in the register, if there is one.
func Run(ctx context.Context, options Options, ui ...report.UI) (Result, error) {
	for _, options.UI = range ui {
	}
	earlier := batchOf(options.Order)
	if err := keepsMasters(options, earlier); err != nil {
		return Result{}, err
	}
	design, err := options.Print.Options(earlier)
	if err != nil {
		return Result{}, err
	}
	j, err := start(ctx, options)
	if err != nil {
		return Result{}, err
	}
	if options.PKI == "" && earlier != nil && earlier.Has(batch.PKIDir) {
		j.Warn(order.Fault{Kind: order.Overruled, Cause: "the order's batch has certificates, and this one gets none: use --pki"})
	}
	r, err := j.reserve(ctx, options.Dir)
	if r != nil {
		defer r.Close()
	}
	if err != nil || len(j.Faults) > 0 {
		return j.Result, errors.Join(err, j.order.Close())
	}
	out, err := newOutput(options.Dir, j.order)
	if err != nil {
		return j.Result, errors.Join(err, j.order.Close())
	}
	defer out.batch.Discard()
	if err := j.certify(ctx, options, out); err != nil {
		return j.Result, errors.Join(err, j.order.Close())
	}
	if r != nil {
		out.list.RegisteredIn = r.FromBatch()
	}
	// The order is closed first, since it may be part of the batch that is replaced.
	if err := errors.Join(j.fill(ctx, out), j.order.Close()); err != nil || len(j.Faults) > 0 {
		return j.Result, err
	}
	staged, err := out.seal(j.Cards)
	if err != nil {
		return j.Result, err
	}
	staged.MasterKeys = keys.OwnCheckValues(j.deriver)
	if staged.Print, err = print.Remember(out.batch, design); err == nil && !options.NoPDF {
		err = j.print(ctx, staged, design)
	}
	if err := cmp.Or(err, ctx.Err()); err != nil {
		return j.Result, err
	}
	if r == nil {
		return j.Result, out.batch.Commit()
	}
	return j.Result, r.Commit(ctx, staged, j.numbers.Cards, out.batch.Commit)
}

// batchOf returns the batch whose delivery list an order is, or nil.
func batchOf(orderPath string) *batch.Batch {
	dir, name := filepath.Split(orderPath)
	if name != batch.OrderFile {
		return nil
	}
	b, err := batch.Open(filepath.Clean(dir))
	if err != nil {
		return nil
	}
	return b
}

// keepsMasters refuses to build a batch's delivery list again with the published
// master keys in place of the batch's own, which the list does not hold.
func keepsMasters(options Options, earlier *batch.Batch) error {
	if options.Masters == nil && earlier != nil && earlier.MasterKeys != nil {
		return report.Errorf("%s was built with own master keys: give them with --master-keys FILE or %s. For the published ones, build a copy of it under another name",
			options.Order, keys.Variable)
	}
	return nil
}

// print adds the fronts to the batch. Coarse photos are among the rows' warnings already.
func (j *job) print(ctx context.Context, staged *batch.Batch, design face.Options) error {
	printing := print.Job{Batch: staged, Options: design, UI: j.ui}
	printed, err := printing.Write(ctx)
	for _, warning := range printed.Shortened {
		j.Warn(order.Fault{Kind: order.TooLarge, Cause: warning})
	}
	if printed.Cards > 0 {
		j.Shortcomings = print.Shortcomings(design)
	}
	return err
}
