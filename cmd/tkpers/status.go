package main

import (
	"github.com/spf13/cobra"

	"github.com/tkpers/tkpers/internal/app/status"
)

func newStatusCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "status BATCH",
		Short: "Show which cards of a batch are written, and which are not",
		Long: "Status lists each card as written, updated, incomplete, failed, unfinished, in\n" +
			"doubt, open or virtual. It reads the journal and no card, and works while a\n" +
			"write runs. A record is in doubt when a script was cut off on a blank card:\n" +
			"release it only once that card is destroyed, or known to have no ICCSN.",
		Example: `  tkpers status batch
  tkpers status batch -o delivery.xlsx
  tkpers status batch --release 80276881230000000001`,
		Args: cobra.ExactArgs(1),
	}
	format := formatFlag(cmd)
	output := cmd.Flags().StringP("output", "o", "", "also write the list to the new workbook `FILE.xlsx`")
	release := cardNamesFlag(cmd, "release", "first free the record in doubt with this `ICCSN`, or these last digits, for another blank card; repeatable")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		if err := checkWorkbookFlag(cmd, *output); err != nil {
			return err
		}
		released, err := release()
		if err != nil {
			return err
		}
		o := status.Options{Batch: args[0], Workbook: *output, Release: released}
		cards, err := status.Run(cmd.Context(), o, terminalUI(cmd))
		if err != nil {
			return err
		}
		if err := printRows(cmd, *format, status.Header, cards); err != nil {
			return err
		}
		say(cmd, "%v", cards.Summary(o.Batch))
		return nil
	}
	return cmd
}
