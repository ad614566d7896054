package build

import (
	"context"
	"errors"

	"github.com/tkpers/tkpers/internal/batch"
	"github.com/tkpers/tkpers/internal/batch/register"
	"github.com/tkpers/tkpers/internal/order"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/internal/sheet"
	"github.com/tkpers/tkpers/kdf"
)

// job is an open order whose rows were checked.
type job struct {
	Result
	options   Options
	ui        report.UI
	order     *order.Order
	inputs    *inputs
	deriver   *kdf.Deriver
	authority authority
	// predecessor is nil unless the build replaces a batch with private keys.
	predecessor *predecessor
	// remembered is the batch whose print options and addresses are kept, or nil.
	remembered *batch.Batch
	// registerPath is empty if the order has no register.
	registerPath string
}

// start opens the order, checks its rows, and returns the numbers that they state.
func start(ctx context.Context, options Options, ui report.UI, choose pkiChoice) (j *job, stated *order.Stated, err error) {
	j = &job{options: options, ui: ui}
	if j.order, err = options.open(&j.Findings); err != nil {
		return nil, nil, err
	}
	if err := options.FollowUp.narrow(j.order); err != nil {
		return nil, nil, errors.Join(err, j.order.Close())
	}
	j.inputs = newInputs(j.order.Folders)
	j.deriver, err = options.Masters.Deriver(j.order.Settings().Variant)
	usable := false
	if err == nil {
		usable, err = j.chooseCertificates()
	}
	if err == nil && usable {
		j.authority, err = openAuthority(j.options, j.order.Settings(), choose)
	}
	if err == nil {
		stated, err = j.checkRows(ctx)
	}
	if err != nil {
		return nil, nil, errors.Join(err, j.order.Close())
	}
	j.Cards = stated.Len()
	if options.FollowUp == nil {
		j.registerPath = j.order.Register(stated, &j.Findings)
	}
	return j, stated, nil
}

type checkedRow struct {
	order.Row
	faults, warnings []report.Fault
}

// checkRows is the first reading of the order.
func (j *job) checkRows(ctx context.Context) (*order.Stated, error) {
	step := j.ui.Start(report.Msg("checking rows"), report.UnknownTotal)
	defer step.End()
	checker, stated := j.order.Checker(j.authority.issuer), order.NewStated(j.order)
	check := func(lines []sheet.Row, checked *[]checkedRow) error {
		*checked = resized(*checked, len(lines))
		for i, line := range lines {
			row := &(*checked)[i]
			row.faults, row.warnings = checker.Check(line, &row.Row)
		}
		return nil
	}
	note := func(checked *[]checkedRow) error {
		step.Add(len(*checked))
		for i := range *checked {
			row := &(*checked)[i]
			j.Add(row.faults...)
			j.Warn(row.warnings...)
			stated.Note(&row.Row, &j.Findings)
			j.inputs.note(&row.Row)
		}
		return nil
	}
	size := chunkRows
	if j.order.HasPhotos() {
		size = photoRows
	}
	if err := inOrder(ctx, limited(ctx, j.options.Order, j.order.Lines()), size, check, note); err != nil {
		return nil, err
	}
	return stated, j.order.Review(&j.Findings)
}

// allocate numbers the rows as a build would, and leaves the register as it is.
func (j *job) allocate(ctx context.Context, stated *order.Stated) (order.Numbers, error) {
	if j.registerPath == "" {
		return stated.Allocate(&register.Register{}, &j.Findings)
	}
	r, err := register.Read(ctx, j.registerPath, j.options.Dir)
	if err != nil {
		return nil, err
	}
	numbers, err := stated.Allocate(r, &j.Findings)
	return numbers, errors.Join(err, r.Close())
}

// reserve numbers the rows for a build, and returns the register with its lock,
// even with an error. That is nil if there is none, or if the order is bound to
// fail: such an order neither waits for a register nor creates one.
func (j *job) reserve(ctx context.Context, stated *order.Stated) (numbers order.Numbers, locked *register.Register, err error) {
	if f := j.options.FollowUp; f != nil {
		numbers, err = j.allocate(ctx, stated) // each row states its numbers
		return numbers, f.Register, err
	}
	if j.registerPath == "" || len(j.Faults) > 0 || !register.Exists(j.registerPath) && failsAlone(stated) {
		numbers, err = j.allocate(ctx, stated)
		return numbers, nil, err
	}
	if locked, err = register.Lock(ctx, j.registerPath, j.options.Dir); err != nil {
		return nil, nil, err
	}
	numbers, err = stated.Allocate(locked, &j.Findings)
	return numbers, locked, err
}

// failsAlone reports whether the order cannot be numbered even if every number is free.
func failsAlone(stated *order.Stated) bool {
	var found order.Findings
	_, err := stated.Allocate(&register.Register{}, &found)
	return err == nil && len(found.Faults) > 0
}
