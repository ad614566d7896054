package main

import (
	"fmt"

	"github.com/spf13/cobra"

	"github.com/tkpers/tkpers/internal/keys"
	"github.com/tkpers/tkpers/internal/keys/check"
	"github.com/tkpers/tkpers/internal/report"
)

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
		Example: "  tkpers keys check batch/keys.csv\n  tkpers keys check delivery.xlsx --variant atos --format csv",
		Args:    cobra.ExactArgs(1),
	}
	var file list
	encodingFlag(cmd, &file.Encoding)
	cardKeys := addKeyFlags(cmd).withVariant("the one that fits best")
	format := formatFlag(cmd)
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		options, err := cardKeys.load()
		if err != nil {
			return err
		}
		file.Path = args[0]
		contents, err := keys.Read(cmd.Context(), file.source(cmd))
		if err != nil {
			return err
		}
		if contents.Named != nil {
			return report.Errorf("%s holds no key to check, and only names the derivation %q: use keys identify", contents.File, contents.Named.Derivation)
		}
		result, err := check.Check(cmd.Context(), contents.Entries, options)
		if err != nil {
			return err
		}
		shown, wrong := result.Findings, result.Mismatches()
		if *format == report.Table {
			shown = wrong
		}
		if err := writeVerdict(cmd, *format, check.FindingHeader(), shown, result.Summary()); err != nil {
			return err
		}
		if err := contents.Faults(); err != nil {
			return report.Errorf("parts of the list could not be checked:\n%w", err)
		}
		if len(wrong) > 0 {
			return errReported
		}
		return nil
	}
	return cmd
}

// writeVerdict prints rows and what follows from them. That is part of a table,
// and goes to standard error beside JSON or CSV.
func writeVerdict[R report.Row](cmd *cobra.Command, format report.Format, header []string, rows []R, verdict string) error {
	if format != report.Table || len(rows) > 0 {
		if err := printRows(cmd, format, header, rows); err != nil {
			return err
		}
	}
	switch {
	case verdict == "":
	case format == report.Table:
		_, err := fmt.Fprintln(cmd.OutOrStdout(), verdict)
		return err
	default:
		say(cmd, "%s", verdict)
	}
	return nil
}
