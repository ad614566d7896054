package main

import (
	"github.com/spf13/cobra"

	"github.com/tkpers/tkpers/internal/reader"
	"github.com/tkpers/tkpers/internal/reader/role"
	"github.com/tkpers/tkpers/internal/report"
)

// roleFlags are those of the commands that reach NFD and DPE.
type roleFlags struct{ role.Options }

func addRoleFlags(cmd *cobra.Command) *roleFlags {
	f := &roleFlags{role.Options{AskPIN: func() (string, error) {
		return reader.AskPIN(cmd.Context(), terminalUI(cmd), report.Msg("HBA's PIN"))
	}}}
	cmd.Flags().Func("pki", "reach NFD and DPE as the physician of the test PKI in `DIR`", nonEmpty(&f.PKI))
	cmd.Flags().Func("hba", "reach NFD and DPE with the test HBA in `READER`, whose PIN is asked once", nonEmpty(&f.HBA))
	cmd.MarkFlagsMutuallyExclusive("pki", "hba")
	return f
}

// check is on its way out: a use case takes f.Options, and calls its Check and Open.
func (f *roleFlags) check(*cobra.Command) error { return f.Check() }

// open returns the role, which the caller closes. Without the flags its Role is nil.
// Its Reader belongs in the HBA field of the card's source.
func (f *roleFlags) open(*cobra.Command) (role.Holder, error) {
	return role.Open(f.Options)
}
