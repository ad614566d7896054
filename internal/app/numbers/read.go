package numbers

import (
	"context"

	"github.com/tkpers/tkpers/internal/cell"
	"github.com/tkpers/tkpers/internal/sheet"
	"github.com/tkpers/tkpers/internal/sheet/table"
)

// CheckICCSNs is [CheckICCSN] for each row of a list.
func CheckICCSNs(ctx context.Context, list table.Source) ([]CardVerdict, error) {
	var verdicts []CardVerdict
	err := list.ReadList(ctx, func(c sheet.Cell) error {
		if s, err := cell.ICCSN(c); err != nil {
			verdicts = append(verdicts, CardVerdict{Verdict: judge(cell.Shown(c), "ICCSN", err)})
		} else {
			verdicts = append(verdicts, CheckICCSN(s))
		}
		return nil
	}, table.ICCSN)
	return verdicts, err
}

// CheckKVNRs is [CheckKVNR] for each row of a list of KVNRs, or else of IKs.
func CheckKVNRs(ctx context.Context, list table.Source) ([]Verdict, error) {
	var verdicts []Verdict
	err := list.ReadList(ctx, func(c sheet.Cell) error {
		if s, err := cell.KVNR(c); err != nil {
			verdicts = append(verdicts, judge(cell.Shown(c), "KVNR", err))
		} else {
			verdicts = append(verdicts, CheckKVNR(s))
		}
		return nil
	}, table.KVNR, table.Names{"IK", "Insurer ID"})
	return verdicts, err
}
