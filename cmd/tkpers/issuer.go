package main

import (
	"github.com/spf13/cobra"

	"github.com/tkpers/tkpers/internal/app/numbers"
)

func newIssuerCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:     "issuer ID",
		Short:   "Print the identifier and the IIN of an issuer's test cards",
		Example: "  tkpers issuer 00123",
		Args:    oneArg,
	}
	format := formatFlag(cmd)
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		issuer, err := numbers.IssuerOf(args[0])
		if err != nil {
			return err
		}
		return printRows(cmd, *format, []string{"issuer", "test_issuer", "test_iin"}, []numbers.Issuer{issuer})
	}
	return cmd
}
