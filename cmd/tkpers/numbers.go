package main

import (
	"context"
	"slices"
	"strconv"

	"github.com/spf13/cobra"

	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/internal/sheet/table"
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

// A verdict is a row of a report that can make a command fail.
type verdict interface {
	report.Row
	OK() bool
}

// checkNumbers makes cmd report on each of its arguments and each row of
// --from, and fail if one is wrong.
func checkNumbers[V verdict](
	header []string, check func(string) V, checkList func(context.Context, table.Source) ([]V, error), cmd *cobra.Command,
) *cobra.Command {
	format, from := formatFlag(cmd), fromFlag(cmd, "number")
	cmd.Args = cobra.ArbitraryArgs
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		if len(args) == 0 && from.Path == "" {
			return report.Usagef("name a number, or a list of them with --from")
		}
		var verdicts []V
		for _, arg := range args {
			verdicts = append(verdicts, check(arg))
		}
		if from.Path != "" {
			listed, err := checkList(cmd.Context(), from.source(cmd))
			if err != nil {
				return err
			}
			verdicts = append(verdicts, listed...)
		}
		if err := printRows(cmd, *format, header, verdicts); err != nil {
			return err
		}
		if slices.ContainsFunc(verdicts, func(v V) bool { return !v.OK() }) {
			return errReported
		}
		return nil
	}
	return cmd
}
