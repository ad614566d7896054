package main

import (
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"github.com/tkpers/tkpers/internal/app/status"
	"github.com/tkpers/tkpers/internal/report"
)

func newStatusCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "status BATCH",
		Short: "Show which cards of a batch are written, and which are not",
		Long: `Status lists each card as written, updated, incomplete, failed, unfinished, in
doubt, open, replaced or virtual. It reads the journal and no card, and works
while a write runs. A record is in doubt when a script was cut off on a blank
card: release it only once that card is destroyed, or known to have no ICCSN.

The table leaves out each card's time and reader, which the other formats have.
With -o FILE.pdf it writes the shift report.`,
		Example: `  tkpers status batch
  tkpers status batch --state failed --state open
  tkpers status batch -o shift.pdf
  tkpers status batch -o delivery.xlsx
  tkpers status batch --release 80276881230000000001`,
		Args: oneArg,
	}
	format := formatFlag(cmd)
	output := cmd.Flags().StringP("output", "o", "", "also write a new `FILE`: the list as .xlsx, or the shift report as .pdf")
	states := cmd.Flags().StringSlice("state", nil, "list only the cards in this `STATE`; repeatable")
	release := cardNamesFlag(cmd, "release", "first free the record in doubt with this `ICCSN`, or these last digits, for another blank card; repeatable")
	cmd.RunE = func(cmd *cobra.Command, args []string) (err error) {
		o := status.Options{Batch: args[0]}
		switch extension := strings.ToLower(filepath.Ext(*output)); {
		case extension == ".pdf":
			o.Report, o.Language = *output, papers(cmd)
		case extension == ".xlsx":
			o.Workbook = *output
		case cmd.Flags().Changed("output"):
			return report.Usagef("--output names a workbook (.xlsx) or a shift report (.pdf); --format gives JSON or CSV")
		}
		if cmd.Flags().Changed("state") && len(*states) == 0 {
			return report.Usagef("--state needs a state")
		}
		for _, word := range *states {
			state, err := status.ParseState(word)
			if err != nil {
				return report.Usagef("--state: %w", err)
			}
			o.States = append(o.States, state)
		}
		if o.Release, err = release(); err != nil {
			return err
		}
		cards, err := status.Run(cmd.Context(), o, terminalUI(cmd))
		if err != nil {
			return err
		}
		if listed := cards.WithState(o.States...); *format == report.Table {
			err = listed.WriteTable(cmd.OutOrStdout(), terminal(cmd))
		} else {
			err = printRows(cmd, *format, status.Header, listed)
		}
		if err == nil {
			say(cmd, "%v", cards.Summary(o.Batch))
		}
		return err
	}
	return cmd
}
