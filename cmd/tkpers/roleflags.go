package main

import (
	"github.com/spf13/cobra"

	"github.com/tkpers/tkpers/internal/reader/role"
	"github.com/tkpers/tkpers/internal/report"
)

// roleFlags are those of the commands that reach NFD and DPE.
type roleFlags struct{ role.Options }

func addRoleFlags(cmd *cobra.Command) *roleFlags {
	f := &roleFlags{role.Options{AskPIN: func() (string, error) { return askPINOf(cmd, "HBA's PIN") }}}
	cmd.Flags().StringVar(&f.PKI, "pki", "", "reach NFD and DPE as the physician of the test PKI in `DIR`")
	cmd.Flags().StringVar(&f.HBA, "hba", "", "reach NFD and DPE with the test HBA in `READER`, whose PIN is asked once")
	cmd.MarkFlagsMutuallyExclusive("pki", "hba")
	return f
}

// check refuses an empty value, which would silently mean no role.
func (f *roleFlags) check(cmd *cobra.Command) error {
	if f.PKI+f.HBA == "" && (cmd.Flags().Changed("pki") || cmd.Flags().Changed("hba")) {
		return report.Usagef("--pki takes a folder, and --hba a reader's name")
	}
	return nil
}

// open returns the role, which the caller closes. Without the flags its Role is nil.
// Its Reader belongs in the HBA field of the card's source.
func (f *roleFlags) open(cmd *cobra.Command) (role.Holder, error) {
	if err := f.check(cmd); err != nil {
		return role.Holder{}, err
	}
	return role.Open(f.Options)
}
