package numbers

import (
	"context"

	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/internal/report/option"
	"github.com/tkpers/tkpers/internal/sheet"
	"github.com/tkpers/tkpers/internal/sheet/table"
)

// CheckOptions name the numbers to check. Those of From, if it has a path, follow the others.
type CheckOptions struct {
	Numbers []string
	From    table.Source
}

// Check demands some numbers.
func (o CheckOptions) Check() error {
	if len(o.Numbers) == 0 && o.From.Path == "" {
		return report.Usagef("name a number, or a list of them with %s", option.From)
	}
	if report.SpreadKey(o.Numbers) {
		return report.ErrSpreadKey
	}
	return nil
}

// CheckICCSNs checks ICCSNs and ten-digit IINs. A wrong number is not an error.
func CheckICCSNs(ctx context.Context, o CheckOptions) ([]CardNumber, error) {
	return checkEach(ctx, o, checkICCSN, func(c sheet.Cell) CardNumber {
		text, err := table.Filled(c, table.ICCSN)
		if err != nil {
			return CardNumber{Number: judge(table.Shown(c), "ICCSN", err)}
		}
		return checkICCSN(text)
	}, table.ICCSNHeaders)
}

// CheckKVNRs checks KVNRs and nine-digit IKs. A wrong number is not an error.
func CheckKVNRs(ctx context.Context, o CheckOptions) ([]Number, error) {
	return checkEach(ctx, o, checkKVNR, func(c sheet.Cell) Number {
		if ik, err := table.Digits(c); err == nil && table.AllDigits(ik) {
			return checkKVNR(ik)
		}
		text, err := table.Filled(c, table.KVNR)
		if err != nil {
			return judge(table.Shown(c), "KVNR", err)
		}
		return checkKVNR(text)
	}, table.KVNRHeaders, table.IKHeaders)
}

type checked[N any] interface {
	OK() bool
	placed(table.Item) N
}

// checkEach returns the numbers of a list's own column, and the wrong ones of further columns.
func checkEach[N checked[N]](ctx context.Context, o CheckOptions, typed func(string) N, listed func(sheet.Cell) N, columns ...table.Names) (all []N, err error) {
	if err := o.Check(); err != nil {
		return nil, err
	}
	for _, text := range o.Numbers {
		all = append(all, typed(text))
	}
	if o.From.Path != "" {
		err = o.From.CheckList(ctx, func(item table.Item) {
			switch n := listed(item.Cell); {
			case !n.OK():
				all = append(all, n.placed(item))
			case !item.Further:
				all = append(all, n)
			}
		}, columns...)
	}
	return all, err
}
