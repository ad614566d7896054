package main

import (
	"fmt"
	"path/filepath"
	"text/tabwriter"

	"github.com/spf13/cobra"

	"github.com/tkpers/tkpers/internal/app/demo"
	"github.com/tkpers/tkpers/internal/batch"
	"github.com/tkpers/tkpers/internal/report"
)

const demoOpening = `Built a TU set: %d cards, one for each test category.
Wrote its %d physical cards onto virtual ones under secure messaging, and read them back.
%d of them are incomplete until they have the certificates of their category.
Put their update on %d cards.

The first card, as 'tkpers read' shows it:

`

const demoClosing = `
Made:
  %[1]s	the order
  %[2]s	the batch: cards, keys and delivery list
  %[3]s	the printed fronts

Try next:
  look at %[3]s and %[4]s
  tkpers write %[2]s --virtual  # ends with status 1 for the incomplete cards
  tkpers init my-order.xlsx --set tu
  tkpers doctor
`

func newDemoCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:     "demo",
		Short:   "Run the whole pipeline on virtual cards",
		Long:    "Demo builds a TU set of invented people, prints the fronts, and writes, reads\nand updates virtual cards. It needs no reader, and can be run again.",
		Example: "  tkpers demo\n  tkpers demo -o trial",
		Args:    noArgs,
	}
	var o demo.Options
	cmd.Flags().StringVarP(&o.Dir, "output", "o", "tkpers-demo", "the `folder` for the order and the batch")
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		r, err := demo.Run(cmd.Context(), o, terminalUI(cmd))
		if err != nil {
			return err
		}
		out := cmd.OutOrStdout()
		fmt.Fprint(out, report.Msg(demoOpening, r.Cards, r.Written.Done+r.Written.Incomplete, r.Written.Incomplete, r.Updated.Done).In(terminal(cmd)))
		if err := printCard(cmd, report.Table, r.First); err != nil {
			return err
		}
		table := tabwriter.NewWriter(out, 0, 0, 2, ' ', 0)
		closing := report.Msg(demoClosing, r.Order, r.Batch, filepath.Join(r.Batch, batch.FrontsFile), filepath.Join(r.Batch, batch.OrderFile))
		fmt.Fprint(table, closing.In(terminal(cmd)))
		return table.Flush()
	}
	return cmd
}
