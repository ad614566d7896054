package main

import (
	"github.com/spf13/cobra"

	"github.com/tkpers/tkpers/internal/slot"
	"github.com/tkpers/tkpers/internal/view"
	"github.com/tkpers/tkpers/layout"
	"github.com/tkpers/tkpers/writer"
	"github.com/tkpers/tkpers/writer/apdu"
)

func newReadCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "read",
		Short: "Show what a card holds",
		Long:  "Read shows a card's ICCSN, generation, lock, status and VSD. It works on any eGK, needs no keys and changes nothing.",
		Example: `  tkpers read
  tkpers read --reader "Virtual PCD 00 00" --format json`,
		Args: cobra.NoArgs,
	}
	reader := cmd.Flags().String("reader", "", "the reader, or a part of its `NAME` (default: the one with a card)")
	format := formatFlag(cmd)
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		var card layout.Card
		err := slot.With(*reader, func(t apdu.Transport) (err error) {
			card, err = writer.Read(t)
			return err
		})
		if err != nil {
			return err
		}
		shown := view.Of(card)
		if err := shown.Write(cmd.OutOrStdout(), *format); err != nil || len(shown.Findings) == 0 {
			return err
		}
		return errReported
	}
	return cmd
}
