package main

import (
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/tkpers/tkpers/iccsn"
	"github.com/tkpers/tkpers/internal/keylist"
	"github.com/tkpers/tkpers/kdf"
)

func newKeysDeriveCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "derive [ICCSN...]",
		Short: "Print each card's eight keys, derived from the published test master keys",
		Example: "  tkpers keys derive 80276883110761400005\n" +
			"  tkpers keys derive --from cards.txt --variant atos --format csv",
	}
	var variant kdf.Variant
	cmd.Flags().TextVar(&variant, "variant", kdf.Gematik, fmt.Sprintf("the derivation's `NAME`, one of %v", kdf.Variants()))
	from := fromFlag(cmd, "ICCSN")
	format := formatFlag(cmd)
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		if len(args) == 0 && from.Path == "" {
			return usagef("name an ICCSN, or a list of them with --from")
		}
		cards, err := parseICCSNs(args)
		if from.Path != "" {
			listed, errList := keylist.ReadCards(cmd.Context(), from.source(cmd))
			cards, err = append(cards, listed...), errors.Join(err, errList)
		}
		if err != nil {
			return err
		}
		return keylist.Write(cmd.Context(), cmd.OutOrStdout(), *format, kdf.New(variant), cards)
	}
	return cmd
}

// parseICCSNs names every wrong argument in its error.
func parseICCSNs(args []string) ([]iccsn.ICCSN, error) {
	var cards []iccsn.ICCSN
	var faults []error
	for _, arg := range args {
		card, err := iccsn.Parse(arg)
		if err != nil {
			faults = append(faults, fmt.Errorf("%q: %w", arg, err))
		}
		cards = append(cards, card)
	}
	return cards, errors.Join(faults...)
}
