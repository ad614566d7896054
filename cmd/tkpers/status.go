package main

import (
	"github.com/spf13/cobra"

	"github.com/tkpers/tkpers/iccsn"
	"github.com/tkpers/tkpers/internal/app/status"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/internal/sys/durable"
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
		if cmd.Flags().Changed("release") {
			if err := releaseRecords(cmd, args[0], *release); err != nil {
				return err
			}
		}
		cards, err := status.Read(args[0])
		if err == nil && *output != "" {
			err = durable.Create(*output, cards.WriteWorkbook)
		}
		if err == nil {
			err = printRows(cmd, *format, status.Header, cards)
		}
		if err != nil {
			return err
		}
		say(cmd, "%s: %s.", report.Counted(len(cards), "card"), cards.Totals())
		if cards.Count(status.InDoubt) > 0 {
			say(cmd, "Present each card in doubt to 'tkpers write %s'. If no card has its ICCSN: tkpers status %[1]s --release ICCSN", args[0])
		}
		return nil
	}
	return cmd
}

func releaseRecords(cmd *cobra.Command, dir string, numbers []string) (err error) {
	if len(numbers) == 0 {
		return report.Usagef("--release needs an ICCSN")
	}
	records := make([]iccsn.ICCSN, len(numbers))
	for i, number := range numbers {
		if records[i], err = iccsn.Parse(number); err != nil {
			return report.Usagef("--release: %v", err)
		}
	}
	if err := status.Release(dir, records); err != nil {
		return err
	}
	for _, n := range records {
		say(cmd, "Released %v: another blank card may now get this ICCSN.", n)
	}
	return nil
}
