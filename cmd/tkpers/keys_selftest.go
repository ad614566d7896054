package main

import (
	"github.com/spf13/cobra"

	"github.com/tkpers/tkpers/internal/app/cardkeys"
	"github.com/tkpers/tkpers/internal/report"
)

func newKeysSelftestCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:     "selftest",
		Short:   "Derive every key that gemSpec_TK_FD publishes, and compare",
		Example: "  tkpers keys selftest",
		Args:    noArgs,
	}
	format := formatFlag(cmd)
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		samples, summary, ok := cardkeys.Selftest()
		if *format == report.Table {
			summary = report.Msg("\n%s", summary)
		}
		return printVerdict(cmd, *format, cardkeys.SampleHeader, samples, summary, ok)
	}
	return cmd
}
