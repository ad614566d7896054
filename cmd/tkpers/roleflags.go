package main

import (
	"github.com/spf13/cobra"

	"github.com/tkpers/tkpers/internal/reader/role"
)

// roleFlags are those of the commands that reach NFD and DPE.
type roleFlags struct{ role.Options }

func addRoleFlags(cmd *cobra.Command) *roleFlags {
	f := new(roleFlags)
	cmd.Flags().Func("pki", "reach NFD and DPE as the physician of the test PKI in `DIR`", nonEmpty(&f.PKI))
	cmd.Flags().Func("hba", "reach NFD and DPE with the test HBA in `READER`, whose PIN is asked once", nonEmpty(&f.HBA))
	cmd.Flags().Func("cross-cvc", "import cross certificates from the folder or trust list at `PATH` into a test card that has another CVC root than the role", nonEmpty(&f.CrossCVC))
	return f
}
