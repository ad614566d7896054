package main

import (
	"github.com/spf13/cobra"

	"github.com/tkpers/tkpers/internal/batch/journal"
)

func newUpdateCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "update BATCH",
		Short: "Put a test category's update on cards, or take it back",
		Long: `Update brings each card's VSD and lock to the state after its category's update,
and with --revert to the state before it. It does so whatever the card holds,
and needs no earlier write.`,
		Example: `  tkpers update batch
  tkpers update batch --revert --count 1
  tkpers update batch --iccsn 80276881230000000001 --after-card "./feeder --next"`,
		Args: oneArg,
	}
	flags := addStationFlags(cmd)
	revert := cmd.Flags().Bool("revert", false, "put the state before the update on the cards")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		if *revert {
			return flags.run(cmd, args[0], journal.Revert)
		}
		return flags.run(cmd, args[0], journal.Update)
	}
	return cmd
}
