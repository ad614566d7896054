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
	return nil
}

// CheckICCSNs checks ICCSNs and ten-digit IINs. A wrong number is not an error.
func CheckICCSNs(ctx context.Context, o CheckOptions) ([]CardNumber, error) {
	return checkEach(ctx, o, checkICCSN, func(c sheet.Cell) CardNumber {
		text, err := table.ICCSN(c)
		if err != nil {
			return CardNumber{Number: judge(table.Shown(c), "ICCSN", err)}
		}
		return checkICCSN(text)
	}, table.ICCSNHeaders)
}

// CheckKVNRs checks KVNRs and nine-digit IKs. A wrong number is not an error.
func CheckKVNRs(ctx context.Context, o CheckOptions) ([]Number, error) {
	return checkEach(ctx, o, checkKVNR, func(c sheet.Cell) Number {
		text, err := table.KVNR(c)
		if err != nil {
			return judge(table.Shown(c), "KVNR", err)
		}
		return checkKVNR(text)
	}, table.KVNRHeaders, table.Names{"IK", "Insurer ID"})
}

func checkEach[N any](ctx context.Context, o CheckOptions, typed func(string) N, listed func(sheet.Cell) N, columns ...table.Names) (all []N, err error) {
	if err := o.Check(); err != nil {
		return nil, err
	}
	for _, text := range o.Numbers {
		all = append(all, typed(text))
	}
	if o.From.Path != "" {
		err = o.From.ReadList(ctx, func(c sheet.Cell) error {
			all = append(all, listed(c))
			return nil
		}, columns...)
	}
	return all, err
}
