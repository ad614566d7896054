package main

import (
	"github.com/spf13/cobra"

	"github.com/tkpers/tkpers/iccsn"
	"github.com/tkpers/tkpers/internal/sim"
)

func newSimCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "sim BATCH --iccsn ICCSN",
		Short: "Put a card of a batch into a virtual reader",
		Long: `Sim keeps a virtual card in a vpcd reader, where every PC/SC program sees it,
until Ctrl-C pulls it. The card refuses what a real one refuses.`,
		Example: `  tkpers sim batch --iccsn 80276881230000000001
  tkpers sim batch --iccsn 80276881230000000001 --unwritten --state card.json`,
		Args: cobra.ExactArgs(1),
	}
	var options sim.Options
	number := cmd.Flags().String("iccsn", "", "the card's `ICCSN`")
	address := cmd.Flags().String("vpcd", sim.DefaultAddress, "the virtual reader's `HOST:PORT`")
	cmd.Flags().BoolVar(&options.Unwritten, "unwritten", false, "start with another person's longer data")
	cmd.Flags().StringVar(&options.State, "state", "", "keep the card in `FILE` across pulls and restarts")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		n, err := iccsn.Parse(*number)
		if err != nil {
			return usagef("--iccsn must name a card of the batch: %w", err)
		}
		card, err := sim.FromBatch(args[0], n, options)
		if err != nil {
			return err
		}
		return sim.Serve(cmd.Context(), *address, card, func() {
			say(cmd, "Card %v is in the reader at %s. Ctrl-C pulls it.", n, *address)
		})
	}
	return cmd
}
