package build

import (
	"context"

	"github.com/tkpers/tkpers/internal/keys"
	"github.com/tkpers/tkpers/internal/order"
	"github.com/tkpers/tkpers/internal/pki"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/internal/sheet"
)

// cards are some rows with their numbers, and their lines of the batch's files.
type cards struct {
	rows          []order.Row
	records, keys []byte
	certified     []pki.Card
	found         order.Findings
}

// makeCards reads the order again and lends its cards to use, up to the first
// fault. A fault can still show here: a file's size depends on the KVNR in it.
func (j *job) makeCards(ctx context.Context, use func(*cards) error) error {
	label, size := "making cards", chunkRows
	if j.certifying {
		label, size = "generating cards' keys", 1
	}
	step := j.ui.Start(report.Msg("%s", label), j.Cards)
	defer step.End()
	work := func(lines []sheet.Row, made *cards) error {
		*made = cards{rows: resized(made.rows, len(lines)), records: made.records[:0], keys: made.keys[:0]}
		for i, line := range lines {
			if err := j.makeCard(line, &made.rows[i], made); err != nil {
				return err
			}
		}
		return nil
	}
	return inOrder(ctx, j.order.Lines(), size, work, func(made *cards) error {
		step.Add(len(made.rows))
		j.Add(made.found.Faults...)
		j.Warn(made.found.Warnings...)
		if len(j.Faults) > 0 {
			return nil
		}
		return use(made)
	})
}

// makeCard reads a line into row and appends its card to made.
func (j *job) makeCard(line sheet.Row, row *order.Row, made *cards) error {
	number, err := j.order.Reread(line, row, j.numbers)
	if err != nil {
		return err
	}
	record := j.order.Record(row, number, &made.found)
	if record.Photo, err = j.inputs.photo(row); err != nil {
		return err
	}
	if j.certifying && len(made.found.Faults) == 0 {
		if err := j.addCertificates(row, number, &record, made); err != nil {
			return err
		}
	}
	if made.records, err = record.AppendLine(made.records); err != nil {
		return err
	}
	cardKeys := j.deriver.Derive(number)
	made.keys = keys.AppendCSV(made.keys, number, &cardKeys)
	return nil
}
