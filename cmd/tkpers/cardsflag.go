package main

import (
	"github.com/spf13/cobra"

	"github.com/tkpers/tkpers/internal/batch"
	"github.com/tkpers/tkpers/internal/report"
)

// cardsFlag adds --iccsn to a command that can take some of a batch's cards.
func cardsFlag(cmd *cobra.Command, verb string) func() ([]batch.CardName, error) {
	return cardNamesFlag(cmd, "iccsn", verb+" only the card with this `ICCSN`, or these last digits (repeatable)")
}

// cardNamesFlag adds a flag that names cards of a batch. The result returns them, once the command runs.
func cardNamesFlag(cmd *cobra.Command, flag, usage string) func() ([]batch.CardName, error) {
	texts := cmd.Flags().StringSlice(flag, nil, usage)
	return func() (names []batch.CardName, err error) {
		if cmd.Flags().Changed(flag) && len(*texts) == 0 {
			return nil, report.Usagef("--%s must name a card of the batch", flag)
		}
		for _, text := range *texts {
			name, err := batch.ParseCardName(text)
			if err != nil {
				return nil, report.Usagef("--%s must name a card of the batch: %w", flag, err)
			}
			names = append(names, name)
		}
		return names, nil
	}
}
