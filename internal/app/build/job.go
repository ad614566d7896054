package build

import (
	"context"
	"errors"

	"github.com/tkpers/tkpers/internal/batch/register"
	"github.com/tkpers/tkpers/internal/order"
	"github.com/tkpers/tkpers/internal/pki"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/internal/sheet"
	"github.com/tkpers/tkpers/kdf"
)

// job is an open order between its two readings.
type job struct {
	Result
	order   *order.Order
	numbers *order.Numbers
	inputs  *inputs
	deriver *kdf.Deriver
	ui      report.UI
	// registerPath is empty if the order has no register.
	registerPath string
	// pki is nil for cards without certificates. Only a job that is certifying
	// issues them, since a check has no use for keys.
	pki        *pki.PKI
	certifying bool
}

// start opens the order and checks its rows.
func start(ctx context.Context, options Options) (*job, error) {
	j := &job{ui: options.UI}
	var err error
	if options.Values != nil {
		j.order, err = order.OpenValues(options.Values, options.Flags, &j.Findings)
	} else {
		j.order, err = order.Open(options.Order, options.Flags, &j.Findings)
	}
	if err != nil {
		return nil, err
	}
	if j.deriver, err = options.Masters.Deriver(j.order.Settings.Variant); err != nil {
		return nil, errors.Join(err, j.order.Close())
	}
	if err := j.openPKI(options); err != nil {
		return nil, errors.Join(err, j.order.Close())
	}
	j.numbers, j.inputs = order.NewNumbers(j.order), newInputs(j.order)
	step := j.ui.Start(report.Msg("checking rows"), report.UnknownTotal)
	defer step.End()
	note := func(checked *[]checkedRow) error {
		step.Add(len(*checked))
		j.noteRows(*checked)
		return nil
	}
	size := chunkRows
	if j.order.HasPhotos() {
		size = photoRows
	}
	if err := inOrder(ctx, limited(ctx, options.Order, j.order.Lines()), size, j.checkRows, note); err != nil {
		return nil, errors.Join(err, j.order.Close())
	}
	j.order.Review(&j.Findings)
	j.Cards = j.numbers.Len()
	if j.registerPath = j.order.Register(&j.Findings); j.registerPath == "" && !j.numbers.Complete() {
		j.Warn(order.NoRegister())
	}
	return j, nil
}

// allocate numbers the rows as a build into dir would, and leaves the register as it is.
func (j *job) allocate(ctx context.Context, dir string) error {
	if j.registerPath == "" {
		return j.numbers.Allocate(&register.Register{}, &j.Findings)
	}
	r, err := register.Read(ctx, j.registerPath, dir)
	if err != nil {
		return err
	}
	return errors.Join(j.numbers.Allocate(r, &j.Findings), r.Close())
}

// reserve numbers the rows for a build into dir, and returns the register with
// its lock. That is nil if there is none, or if the order is bound to fail: such
// an order neither waits for a register nor creates one.
func (j *job) reserve(ctx context.Context, dir string) (*register.Register, error) {
	if j.registerPath == "" || len(j.Faults) > 0 || !register.Exists(j.registerPath) && j.failsAlone() {
		return nil, j.allocate(ctx, dir)
	}
	r, err := register.Lock(ctx, j.registerPath, dir)
	if err != nil {
		return nil, err
	}
	if err := j.numbers.Allocate(r, &j.Findings); err != nil {
		return nil, errors.Join(err, r.Close())
	}
	return r, nil
}

// failsAlone reports whether the order cannot be numbered even if every number is free.
func (j *job) failsAlone() bool {
	var found order.Findings
	return j.numbers.Clone().Allocate(&register.Register{}, &found) == nil && len(found.Faults) > 0
}

type checkedRow struct {
	order.Row
	faults, warnings []order.Fault
}

func (j *job) checkRows(lines []sheet.Row, checked *[]checkedRow) error {
	*checked = resized(*checked, len(lines))
	for i, line := range lines {
		row := &(*checked)[i]
		row.faults, row.warnings = j.order.Check(line, &row.Row)
	}
	return nil
}

func (j *job) noteRows(rows []checkedRow) {
	for i := range rows {
		j.Add(rows[i].faults...)
		j.Warn(rows[i].warnings...)
		j.numbers.Note(&rows[i].Row, &j.Findings)
		j.inputs.note(&rows[i].Row)
	}
}
