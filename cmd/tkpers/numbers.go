package main

import (
	"context"
	"slices"
	"strconv"

	"github.com/spf13/cobra"

	"github.com/tkpers/tkpers/internal/app/numbers"
	"github.com/tkpers/tkpers/internal/report"
)

// numberCount is the value of a generator's --count.
type numberCount uint64

func (c *numberCount) String() string { return strconv.FormatUint(uint64(*c), 10) }

func (c *numberCount) Type() string { return "N" }

func (c *numberCount) Set(s string) error {
	n, err := strconv.ParseUint(s, 10, 64)
	if err != nil || n == 0 {
		return report.Errorf("use a whole number from 1")
	}
	*c = numberCount(n)
	return nil
}

func countFlag(cmd *cobra.Command) *numberCount {
	count := numberCount(1)
	cmd.Flags().Var(&count, "count", "how many numbers to print")
	return &count
}

// A checkedNumber is a row of a report that can make a command fail.
type checkedNumber interface {
	report.Row
	OK() bool
}

// checkNumbers makes cmd report on each of its arguments and each row of
// --from, and fail if one is wrong.
func checkNumbers[N checkedNumber](header []string, check func(context.Context, numbers.CheckOptions) ([]N, error), cmd *cobra.Command) *cobra.Command {
	format, from := formatFlag(cmd), fromFlag(cmd, "number")
	cmd.Args = cobra.ArbitraryArgs
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		checked, err := check(cmd.Context(), numbers.CheckOptions{Numbers: args, From: from.source(cmd)})
		if err != nil {
			return err
		}
		if err := printRows(cmd, *format, header, checked); err != nil {
			return err
		}
		if slices.ContainsFunc(checked, func(n N) bool { return !n.OK() }) {
			return errReported
		}
		return nil
	}
	return cmd
}
