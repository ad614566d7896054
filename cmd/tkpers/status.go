package main

import (
	"github.com/spf13/cobra"

	"github.com/tkpers/tkpers/iccsn"
	"github.com/tkpers/tkpers/internal/app/status"
	"github.com/tkpers/tkpers/internal/report"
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
	release := cmd.Flags().StringSlice("release", nil, "first free the record in doubt with this `ICCSN` for another blank card; repeatable")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		if err := checkWorkbookFlag(cmd, *output); err != nil {
			return err
		}
		if cmd.Flags().Changed("release") && len(*release) == 0 {
			return report.Usagef("--release needs an ICCSN")
		}
		o := status.Options{Batch: args[0], Workbook: *output}
		for _, number := range *release {
			n, err := iccsn.Parse(number)
			if err != nil {
				return report.Usagef("--release: %w", err)
			}
			o.Release = append(o.Release, n)
		}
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
