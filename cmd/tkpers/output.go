package main

import (
	"iter"
	"strings"

	"github.com/spf13/cobra"

	"github.com/tkpers/tkpers/internal/report"
)

// terminalUI connects a use case to the command's standard error and input.
func terminalUI(cmd *cobra.Command) report.UI {
	return report.UI{
		OnNotice:   func(m report.Message) { say(cmd, "%v", m) },
		OnWarning:  func(m report.Message) { say(cmd, "warning: %v", m) },
		OnQuestion: asker(cmd),
		Progress:   progressOn(cmd.ErrOrStderr(), terminal(cmd)),
		Wording:    terminal(cmd),
	}
}

// say prints a notice, a warning or an error on standard error.
func say(cmd *cobra.Command, format string, args ...any) {
	for line := range strings.SplitSeq(terminal(cmd).Text(report.Msg(format, args...)), "\n") {
		cmd.PrintErrln(report.Printable(strings.ReplaceAll(line, "\t", "  ")))
	}
}

// printRows prints a result on standard output.
func printRows[R report.Row](cmd *cobra.Command, format report.Format, header []string, rows []R) error {
	return printEach(cmd, format, header, report.Each(rows))
}

// printEach is printRows for rows that are not held in memory.
func printEach[R report.Row](cmd *cobra.Command, format report.Format, header []string, rows iter.Seq2[R, error]) error {
	return report.WriteIn(cmd.OutOrStdout(), terminal(cmd), format, header, rows)
}

// formatFlag adds --format to a command that reports.
func formatFlag(cmd *cobra.Command) *report.Format {
	format := report.Table
	cmd.Flags().Var(&format, "format", "output format")
	return &format
}
