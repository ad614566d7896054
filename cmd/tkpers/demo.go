package main

import (
	"fmt"
	"path/filepath"
	"text/tabwriter"

	"github.com/spf13/cobra"

	"github.com/tkpers/tkpers/internal/batch"
	"github.com/tkpers/tkpers/internal/demo"
	"github.com/tkpers/tkpers/internal/report"
)

const demoClosing = `
Made:
  %[1]s	the order
  %[2]s	the batch: cards, keys and delivery list
  %[3]s	the printed fronts

Try next:
  open %[3]s
  tkpers write %[2]s --virtual
  tkpers build %[4]s -o my-batch
  tkpers readers
`

func newDemoCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:     "demo",
		Short:   "Run the whole pipeline on virtual cards",
		Long:    "Demo builds a batch from an example order, writes it onto virtual cards, reads\nthem back and prints their fronts. It needs no reader, and can be run again.",
		Example: "  tkpers demo\n  tkpers demo -o trial",
		Args:    cobra.NoArgs,
	}
	dir := cmd.Flags().StringP("output", "o", "tkpers-demo", "the `folder` for the order and the batch")
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		r, err := demo.Run(cmd.Context(), *dir)
		if err != nil {
			return err
		}
		out := cmd.OutOrStdout()
		fmt.Fprintf(out, "Built %s, wrote each onto a virtual card under secure messaging, and read it back:\n\n", counted(len(r.Cards), "card"))
		for _, card := range r.Cards {
			fmt.Fprintln(out, card)
		}
		fmt.Fprint(out, "\nThe first card, as 'tkpers read' shows it:\n\n")
		if err := r.First.Write(out, report.Table); err != nil {
			return err
		}
		table := tabwriter.NewWriter(out, 0, 0, 2, ' ', 0)
		fmt.Fprintf(table, demoClosing, r.Order, r.Batch, filepath.Join(r.Batch, "fronts.pdf"), filepath.Join(r.Batch, batch.OrderFile))
		return table.Flush()
	}
	return cmd
}
