package main

import (
	"time"

	"github.com/spf13/cobra"

	"github.com/tkpers/tkpers/internal/app/deliver"
	"github.com/tkpers/tkpers/internal/report"
)

func newDeliverCommand() *cobra.Command {
	var options deliver.Options
	cmd := &cobra.Command{
		Use:   "deliver BATCH -o DIR",
		Short: "Check a batch as a lab would, and write the papers that go with its cards",
		Long: `Deliver refuses a batch that a lab would fail, and says what is still missing.
It writes the delivery note, the PIN letters, the key declaration, the expected
updates, the delivery list and their checksums into a new or empty folder, whole
or not at all. They hold no card's keys, and leave out replaced cards.

Afterwards no build replaces the batch, so look with --dry-run first.`,
		Example: `  tkpers deliver batch -o delivery
  tkpers deliver batch --dry-run
  tkpers deliver batch -o delivery --lang en`,
		Args: oneArg,
	}
	cmd.Flags().StringVarP(&options.Dir, "output", "o", "", "the `folder` that becomes the delivery")
	cmd.Flags().BoolVar(&options.DryRun, "dry-run", false, "only check the batch, and say what is missing")
	keyFlags := addKeyFlags(cmd)
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		options.Batch, options.Date, options.Wording = args[0], time.Now(), papers(cmd)
		if err := options.Check(); err != nil {
			return err
		}
		keys, err := keyFlags.load()
		if err != nil {
			return err
		}
		options.Masters = keys.Masters
		ui := terminalUI(cmd)
		result, err := deliver.Run(cmd.Context(), options, ui)
		if err != nil {
			return err
		}
		for _, missing := range result.Missing {
			ui.Warn(report.Msg("still missing: %v", missing))
		}
		summary := report.Msg("%s: wrote the papers for %v", options.Dir, report.Counted(result.Cards, "card"))
		if options.DryRun {
			summary = report.Msg("%s: checked %v", options.Batch, report.Counted(result.Cards, "card"))
		}
		if result.Replaced > 0 {
			summary = report.Msg("%v, and left out %v", summary, report.Counted(result.Replaced, "replaced card"))
		}
		say(cmd, "%v", summary)
		return nil
	}
	return cmd
}
