package build

import (
	"cmp"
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
	inputs        *inputs
	records, keys io.Writer
	list          *order.List
	// copied has the entries of the inputs that are in the batch.
	copied map[string]bool
}

// write is the second reading of the order. It writes the cards, their keys and
// the delivery list to w, and seals the batch. After a fault it returns nil.
func (j *job) write(ctx context.Context, w *batch.Writer, numbers order.Numbers, registeredIn string) (*batch.Batch, error) {
	ca, err := j.savedAuthority(ctx)
	if err != nil {
		return nil, err
	}
	records, recordsErr := w.File(batch.CardsFile)
	keyList, keysErr := w.File(batch.KeysFile)
	workbook, workbookErr := w.File(batch.OrderFile)
	if err := cmp.Or(recordsErr, keysErr, workbookErr, ca.addRoots(w)); err != nil {
		return nil, err
	}
	if _, err := io.WriteString(keyList, keys.CSVHeader()); err != nil {
		return nil, err
	}
	maker := j.order.Maker(numbers, ca.issuer)
	list, err := order.NewList(workbook, j.order, maker, registeredIn)
	if err != nil {
		return nil, err
	}
	list.Wording = j.ui.Wording
	out := &output{batch: w, inputs: j.inputs, records: records, keys: keyList, list: list, copied: map[string]bool{}}
	add := func(made *cards) error {
		return errors.Join(j.predecessor.noteKept(made.certified), ca.keep(ctx, made.certified, w), out.add(made))
	}
	if err := j.makeCards(ctx, maker, ca.issuer, add); err != nil || len(j.Faults) > 0 {
		return nil, err
	}
	// The order is closed now, since it may be part of the batch that is replaced.
	if err := errors.Join(list.Close(), j.order.Close()); err != nil {
		return nil, err
	}
	return w.Seal(j.order.Settings(), j.Cards)
}

func (out *output) add(made *cards) error {
	if _, err := out.records.Write(made.records); err != nil {
		return err
	}
	if _, err := out.keys.Write(made.keys); err != nil {
		return err
	}
	for i := range made.rows {
		if err := out.addRow(&made.rows[i]); err != nil {
			return err
		}
	}
	return nil
}

// addRow copies the files that a row names, and lists the row with the copies.
func (out *output) addRow(row *order.Row) (err error) {
	for _, cell := range row.Files() {
		if *cell, err = out.copyInput(*cell); err != nil {
			return err
		}
	}
	return out.list.Add(row)
}

// copyInput copies the file that a cell names into the batch, once, and returns its entry.
func (out *output) copyInput(cell string) (string, error) {
	entry, err := out.inputs.entry(cell)
	if err != nil || out.copied[entry] {
		return entry, err
	}
	data, err := out.inputs.folders.ReadFile(cell)
	if err != nil {
		return "", err
	}
	out.copied[entry] = true
	return entry, out.batch.WriteFile(entry, data)
}
