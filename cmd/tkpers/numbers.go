package main

import (
	"errors"
	"strconv"

	"github.com/spf13/cobra"

	"github.com/tkpers/tkpers/internal/report"
)

// numberCount is the value of a generator's --count.
type numberCount uint64

func (c *numberCount) String() string { return strconv.FormatUint(uint64(*c), 10) }

func (c *numberCount) Type() string { return "N" }

func (c *numberCount) Set(s string) error {
	n, err := strconv.ParseUint(s, 10, 64)
	if err != nil || n == 0 {
		return errors.New("use a whole number from 1")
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

// checkNumbers makes cmd report on each of its arguments, and fail if one is wrong.
func checkNumbers[V verdict](header []string, check func(string) V, cmd *cobra.Command) *cobra.Command {
	format := formatFlag(cmd)
	cmd.Args = cobra.MinimumNArgs(1)
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		var verdicts []V
		var fault error
		for _, arg := range args {
			v := check(arg)
			if !v.OK() {
				fault = errReported
			}
			verdicts = append(verdicts, v)
		}
		if err := report.Write(cmd.OutOrStdout(), *format, header, verdicts); err != nil {
			return err
		}
		return fault
	}
	return cmd
}
