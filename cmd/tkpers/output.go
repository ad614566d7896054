package main

import (
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"github.com/tkpers/tkpers/internal/report"
)

// say prints progress, a warning or an error on standard error.
func say(cmd *cobra.Command, format string, args ...any) {
	for line := range strings.SplitSeq(fmt.Sprintf(format, args...), "\n") {
		cmd.PrintErrln(report.Printable(strings.ReplaceAll(line, "\t", "  ")))
	}
}

// warn says each of the warnings.
func warn(cmd *cobra.Command, warnings []string) {
	for _, warning := range warnings {
		say(cmd, "warning: %s", warning)
	}
}

// formatFlag adds --format to a command that reports.
func formatFlag(cmd *cobra.Command) *report.Format {
	format := report.Table
	cmd.Flags().Var(&format, "format", "output format")
	return &format
}
