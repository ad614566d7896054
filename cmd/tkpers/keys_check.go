package main

import (
	"cmp"
	"fmt"
	"runtime/debug"

	"github.com/spf13/cobra"

	"github.com/tkpers/tkpers/internal/app/cardkeys"
	"github.com/tkpers/tkpers/internal/keys/check"
	"github.com/tkpers/tkpers/internal/report"
)

// keysCheckMemory is the size at which garbage is collected at the latest. A million
// cards whose keys are all wrong need half of it.
const keysCheckMemory = 240 << 20

func newKeysCheckCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "check FILE",
		Short: "Check a list of keys, and explain those that differ",
		Long: `Check derives each key in FILE again, and says why one differs where it can.

FILE is a text, CSV or xlsx file, or a card image; - is standard input. A list has
the columns of keys.csv or some of them, or the columns iccsn, key and value, or
lines such as "iccsn = …" and "SK.CMS.AES128.ENC = …".

The table shows the keys that differ; JSON and CSV show all. The exit status is 0
only if at least one key was checked and all agree.`,
		Example: "  tkpers keys check batch/keys.csv\n  tkpers keys check delivery.xlsx --variant atos --format csv\n  tkpers keys check keys.csv -o report.pdf --tester \"Erika Muster\"",
		Args:    oneArg,
	}
	var file list
	encodingFlag(cmd, &file.Encoding)
	cardKeys := addKeyFlags(cmd).withVariant("the one that fits best")
	format, signed := formatFlag(cmd), signoffFlags(cmd)
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		debug.SetMemoryLimit(min(debug.SetMemoryLimit(-1), keysCheckMemory))
		options, err := cardKeys.load()
		if err != nil {
			return err
		}
		file.Path = args[0]
		result, err := cardkeys.Check(cmd.Context(), cardkeys.CheckOptions{File: file.source(cmd), Keys: options, Report: signed()}, terminalUI(cmd))
		if err != nil {
			return err
		}
		defer result.Close()
		switch {
		case *format != report.Table:
			err = printEach(cmd, *format, check.FindingHeader(), result.Findings())
		case result.Wrong > 0:
			err = printEach(cmd, *format, check.FindingHeader(), result.Mismatches())
		}
		if err == nil {
			err = conclude(cmd, *format, result.Summary(), result.Wrong == 0)
		}
		return cmp.Or(result.Unread, err)
	}
	return cmd
}

// printVerdict prints rows, and concludes with what follows from them.
func printVerdict[R report.Row](cmd *cobra.Command, format report.Format, header []string, rows []R, verdict report.Message, ok bool) error {
	if format != report.Table || len(rows) > 0 {
		if err := printRows(cmd, format, header, rows); err != nil {
			return err
		}
	}
	return conclude(cmd, format, verdict, ok)
}

// conclude prints a verdict, and fails the command unless ok. The verdict is
// part of a table, and goes to standard error beside JSON or CSV.
func conclude(cmd *cobra.Command, format report.Format, verdict report.Message, ok bool) (err error) {
	switch {
	case verdict.IsZero():
	case format == report.Table:
		_, err = fmt.Fprintln(cmd.OutOrStdout(), terminal(cmd).Text(verdict))
	default:
		say(cmd, "%s", verdict)
	}
	if err == nil && !ok {
		return errReported
	}
	return err
}
