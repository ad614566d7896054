package main

import (
	"github.com/spf13/cobra"

	"github.com/tkpers/tkpers/internal/batch/journal"
)

func newWriteCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "write BATCH",
		Short: "Write a batch onto cards",
		Long: `Write waits for cards, picks each one's record by the ICCSN that it reports,
saves what it holds, writes it and reads it back. A card that is not in the
batch is left untouched. Presenting a card again is always allowed, and brings
it to the batch's state.

NFD and DPE need a physician's role, from --pki or --hba. Without one the VSD
is still written, and the card is incomplete. A card keeps its certificates.

A contactless card is opened with --can, else with the CAN that all cards of the
batch share, else with that of the scanned card. Otherwise its CAN is asked for.

With --script it takes blank cards only. Each gets the next open record, or that
of --iccsn, --ask-iccsn or --scan, by your manufacturer's commands, and is then
written.`,
		Example: `  tkpers write batch
  tkpers write batch --virtual
  tkpers write batch --reader "Virtual PCD 00 00" --count 1
  tkpers write batch --scan --operator "Erika Muster"
  tkpers write batch --keys manufacturer.csv
  tkpers write batch --pki pki
  tkpers write batch --hba "Virtual PCD 00 01"
  tkpers write batch --script examples/blank.script --reader "Virtual PCD 00 00"
  tkpers write batch --restore`,
		Args: oneArg,
	}
	flags, physician := addStationFlags(cmd), addRoleFlags(cmd)
	cmd.Flags().Func("script", "personalise blank cards with the commands in `FILE` first; needs --reader", nonEmpty(&flags.Script))
	cmd.Flags().BoolVar(&flags.AskICCSN, "ask-iccsn", false, "with --script: read each blank card's printed ICCSN from standard input")
	restore := cmd.Flags().Bool("restore", false, "put back what each card held before its first write")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		flags.Role = physician.Options
		if *restore {
			return flags.run(cmd, args[0], journal.Restore)
		}
		return flags.run(cmd, args[0], journal.Write)
	}
	return cmd
}
