package build

import (
	"context"
	"errors"
	"io"

	"github.com/tkpers/tkpers/internal/batch"
	"github.com/tkpers/tkpers/internal/keys"
	"github.com/tkpers/tkpers/internal/order"
)

// output is a batch that is being written.
type output struct {
	batch         *batch.Writer
	order         *order.Order
	records, keys io.Writer
	list          *order.List
	// copied has the entries of the inputs that are in the batch.
	copied map[string]bool
}

func newOutput(dir string, o *order.Order) (*output, error) {
	w, err := batch.Create(dir)
	if err != nil {
		return nil, err
	}
	out := &output{batch: w, order: o, copied: map[string]bool{}}
	if err := out.open(); err != nil {
		w.Discard()
		return nil, err
	}
	return out, nil
}

func (out *output) open() (err error) {
	if out.records, err = out.batch.File(batch.CardsFile); err != nil {
		return err
	}
	if out.keys, err = out.batch.File(batch.KeysFile); err != nil {
		return err
	}
	if _, err := io.WriteString(out.keys, keys.CSVHeader()); err != nil {
		return err
	}
	list, err := out.batch.File(batch.OrderFile)
	if err != nil {
		return err
	}
	out.list, err = out.order.NewList(list)
	return err
}

// fill writes the cards to out, and then their changes.
func (j *job) fill(ctx context.Context, out *output) error {
	add := func(made *cards) error {
		return errors.Join(j.keep(ctx, made.certified, out), out.add(made, j.inputs))
	}
	if err := j.makeCards(ctx, add); err != nil || len(j.Faults) > 0 {
		return err
	}
	return out.list.AddChanges(j.numbers)
}

func (out *output) add(made *cards, in *inputs) error {
	if _, err := out.records.Write(made.records); err != nil {
		return err
	}
	if _, err := out.keys.Write(made.keys); err != nil {
		return err
	}
	for i := range made.rows {
		if err := out.addRow(&made.rows[i], in); err != nil {
			return err
		}
	}
	return nil
}

// addRow copies the files that a row names, and lists the row with the copies.
func (out *output) addRow(row *order.Row, in *inputs) (err error) {
	for _, cell := range row.Files() {
		if *cell, err = out.copyInput(*cell, in); err != nil {
			return err
		}
	}
	return out.list.Add(row)
}

// copyInput copies the file that a cell names into the batch, once, and returns its entry.
func (out *output) copyInput(cell string, in *inputs) (string, error) {
	entry, err := in.entry(cell)
	if err != nil || out.copied[entry] {
		return entry, err
	}
	data, err := out.order.ReadFile(cell)
	if err != nil {
		return "", err
	}
	out.copied[entry] = true
	return entry, out.batch.WriteFile(entry, data)
}

func (out *output) seal(count int) (*batch.Batch, error) {
	if err := out.list.Close(); err != nil {
		return nil, err
	}
	return out.batch.Seal(out.order.Settings, count)
}
