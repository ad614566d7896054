package main

import (
	"github.com/spf13/cobra"

	"github.com/tkpers/tkpers/iccsn"
	"github.com/tkpers/tkpers/internal/report"
)

func newIssuerCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:     "issuer ID",
		Short:   "Print the identifier and the IIN of an issuer's test cards",
		Example: "  tkpers issuer 00123",
		Args:    cobra.ExactArgs(1),
	}
	format := formatFlag(cmd)
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		issuer, err := iccsn.ParseIssuer(args[0])
		if err != nil {
			return report.Errorf("%q: %w", args[0], err)
		}
		rows := []issuerRow{{issuer, issuer.Test(), issuer.Test().IIN()}}
		return printRows(cmd, *format, []string{"issuer", "test_issuer", "test_iin"}, rows)
	}
	return cmd
}

type issuerRow struct {
	Issuer     iccsn.Issuer `json:"issuer"`
	TestIssuer iccsn.Issuer `json:"test_issuer"`
	TestIIN    string       `json:"test_iin"`
}

func (r issuerRow) Cells() []string {
	return []string{string(r.Issuer), string(r.TestIssuer), r.TestIIN}
}
