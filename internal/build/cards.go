package build

import (
	"context"

	"github.com/tkpers/tkpers/internal/keylist"
	"github.com/tkpers/tkpers/internal/order"
	"github.com/tkpers/tkpers/internal/sheet"
	"github.com/tkpers/tkpers/kdf"
)

// cards are some rows with their numbers, and their lines of the batch's files.
type cards struct {
	rows          []order.Row
	records, keys []byte
	found         order.Findings
}

// makeCards reads the order again and hands its cards to use, up to the first
// fault. A fault can still show here: a file's size depends on the KVNR in it.
func (j *job) makeCards(ctx context.Context, use func(*cards) error) error {
	deriver := kdf.New(j.order.Settings.Variant)
	work := func(lines []sheet.Row) (*cards, error) {
		made := &cards{rows: make([]order.Row, len(lines))}
		for i, line := range lines {
			if err := j.makeCard(line, &made.rows[i], deriver, made); err != nil {
				return nil, err
			}
		}
		return made, nil
	}
	return inOrder(ctx, j.order.Lines(), work, func(made *cards) error {
		j.Add(made.found.Faults...)
		j.Warn(made.found.Warnings...)
		if len(j.Faults) > 0 {
			return nil
		}
		return use(made)
	})
}

// makeCard reads a line into row and appends its card to made.
func (j *job) makeCard(line sheet.Row, row *order.Row, deriver *kdf.Deriver, made *cards) error {
	number, err := j.order.Reread(line, row, j.numbers)
	if err != nil {
		return err
	}
	record := j.order.Record(row, number, &made.found)
	text, err := record.Line()
	if err != nil {
		return err
	}
	if made.records == nil {
		made.records = make([]byte, 0, len(text)*len(made.rows)*9/8) // cards are of much the same size
	}
	keys := deriver.Derive(number)
	made.records = append(made.records, text...)
	made.keys = keylist.AppendCSV(made.keys, number, &keys)
	return nil
}
