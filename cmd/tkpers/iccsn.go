package main

import (
	"strconv"

	"github.com/spf13/cobra"

	"github.com/tkpers/tkpers/internal/app/numbers"
	"github.com/tkpers/tkpers/internal/report"
)

func newICCSNCommand() *cobra.Command {
	return group("iccsn", "Make and check the serial numbers of cards", newICCSNNewCommand(), newICCSNCheckCommand())
}

func newICCSNNewCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "new --issuer-id ID",
		Short: "Print test ICCSNs with rising serial numbers",
		Example: "  tkpers iccsn new --issuer-id 00123\n" +
			"  tkpers iccsn new --issuer-id 00123 --first-serial 500 --count 20",
		Args: noArgs,
	}
	id := cmd.Flags().String("issuer-id", "", "the issuer's five-digit `ID`, or its form for test cards")
	// A string, because a number flag would read 0000000010 as octal.
	serial := cmd.Flags().String("first-serial", "1", "the first serial `NUMBER`")
	count, format := countFlag(cmd), formatFlag(cmd)
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		first, err := strconv.ParseUint(*serial, 10, 64)
		if err != nil {
			return report.Usagef("--first-serial %s: a serial number has up to ten digits", *serial)
		}
		list, err := numbers.ICCSNs(*id, first, uint64(*count))
		if err != nil {
			return err
		}
		return list.Write(cmd.Context(), cmd.OutOrStdout(), *format)
	}
	return cmd
}

func newICCSNCheckCommand() *cobra.Command {
	return checkNumbers(numbers.CardNumberHeader(), numbers.CheckICCSNs, &cobra.Command{
		Use:   "check [NUMBER...]",
		Short: "Check ICCSNs and ten-digit IINs, and say which are test numbers",
		Example: "  tkpers iccsn check 80276883110761400005\n" +
			"  tkpers iccsn check 8027688123 --format json\n" +
			"  tkpers iccsn check --from cards.xlsx",
	})
}
