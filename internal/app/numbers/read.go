package numbers

import (
	"context"

	"github.com/tkpers/tkpers/internal/sheet"
	"github.com/tkpers/tkpers/internal/sheet/table"
)

// CheckICCSNs is [CheckICCSN] for each row of a list.
func CheckICCSNs(ctx context.Context, list table.Source) ([]CardVerdict, error) {
	var verdicts []CardVerdict
	err := list.ReadList(ctx, func(c sheet.Cell) error {
		if s, err := table.ICCSN(c); err != nil {
			verdicts = append(verdicts, CardVerdict{Verdict: judge(table.Shown(c), "ICCSN", err)})
		} else {
			verdicts = append(verdicts, CheckICCSN(s))
		}
		return nil
	}, table.ICCSNHeaders)
	return verdicts, err
}

// CheckKVNRs is [CheckKVNR] for each row of a list of KVNRs, or else of IKs.
func CheckKVNRs(ctx context.Context, list table.Source) ([]Verdict, error) {
	var verdicts []Verdict
	err := list.ReadList(ctx, func(c sheet.Cell) error {
		if s, err := table.KVNR(c); err != nil {
			verdicts = append(verdicts, judge(table.Shown(c), "KVNR", err))
		} else {
			verdicts = append(verdicts, CheckKVNR(s))
		}
		return nil
	}, table.KVNRHeaders, table.Names{"IK", "Insurer ID"})
	return verdicts, err
}
