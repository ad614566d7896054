package main

import (
	"github.com/spf13/cobra"

	"github.com/tkpers/tkpers/internal/app/signoff"
)

// signoffFlags adds --output and --tester to a command whose report a lab signs.
// The function gives their values once they are parsed.
func signoffFlags(cmd *cobra.Command) func() signoff.Options {
	o := signoff.Options{Version: version()}
	cmd.Flags().FuncP("output", "o", "also write a report to sign to the new `FILE`, which ends in .pdf or .xlsx", nonEmpty(&o.Path))
	cmd.Flags().StringVar(&o.Tester, "tester", "", "the `NAME` of who signs the report")
	return func() signoff.Options {
		o.Wording = papers(cmd)
		return o
	}
}
