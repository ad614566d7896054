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
// With an issuer the cards get their own keys and certificates, which a check has no use for.
func (j *job) makeCards(ctx context.Context, maker *order.Maker, issuer *pki.Issuer, use func(*cards) error) error {
	label, size := report.Msg("making cards"), chunkRows
	if issuer != nil {
		label, size = report.Msg("generating cards' keys"), 1
	}
	step := j.ui.Start(label, j.Cards)
	defer step.End()
	work := func(lines []sheet.Row, made *cards) error {
		*made = cards{rows: resized(made.rows, len(lines)), records: made.records[:0], keys: made.keys[:0]}
		for i, line := range lines {
			if err := j.makeCard(ctx, maker, issuer, line, &made.rows[i], made); err != nil {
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
func (j *job) makeCard(ctx context.Context, maker *order.Maker, issuer *pki.Issuer, line sheet.Row, row *order.Row, made *cards) error {
	record, err := maker.Record(line, row, &made.found)
	if err != nil {
		return err
	}
	if record.Photo, err = j.inputs.photo(row); err != nil {
		return err
	}
	if issuer != nil && len(made.found.Faults) == 0 {
		card, err := j.certify(ctx, issuer, maker.Request(row, record.ICCSN))
		if err != nil {
			return report.Errorf("row %d: %w", row.Number, err)
		}
		for name, data := range card.Files {
			record.Files[name] = data
		}
		made.certified = append(made.certified, card)
	}
	if made.records, err = record.AppendLine(made.records); err != nil {
		return err
	}
	cardKeys := j.deriver.Derive(record.ICCSN)
	made.keys = keys.AppendCSV(made.keys, record.ICCSN, &cardKeys)
	return nil
}
