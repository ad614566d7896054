package build

import (
	"context"
	"errors"

	"github.com/tkpers/tkpers/internal/order"
	"github.com/tkpers/tkpers/internal/sheet"
)

// job is an open order between its two readings.
type job struct {
	Result
	order   *order.Order
	numbers *order.Numbers
}

// start opens the order, checks it and allocates its numbers.
func start(ctx context.Context, options Options) (*job, error) {
	j := &job{}
	var err error
	if j.order, err = order.Open(options.Order, options.Flags, &j.Findings); err != nil {
		return nil, err
	}
	j.numbers = order.NewNumbers(j.order)
	if err := inOrder(ctx, j.order.Lines(), j.checkRows, j.noteRows); err != nil {
		return nil, errors.Join(err, j.order.Close())
	}
	j.numbers.Allocate(&j.Findings)
	j.Cards = j.numbers.Len()
	return j, nil
}

type checkedRow struct {
	order.Row
	faults []order.Fault
}

func (j *job) checkRows(lines []sheet.Row) ([]checkedRow, error) {
	rows := make([]checkedRow, len(lines))
	for i, line := range lines {
		rows[i].faults = j.order.Check(line, &rows[i].Row)
	}
	return rows, nil
}

func (j *job) noteRows(rows []checkedRow) error {
	for i := range rows {
		j.Add(rows[i].faults...)
		j.numbers.Note(&rows[i].Row, &j.Findings)
	}
	return nil
}
