package main

import "github.com/spf13/cobra"

func newKeysCommand() *cobra.Command {
	return group("keys", "Derive and check the AES keys of test cards",
		newKeysDeriveCommand(), newKeysCheckCommand(), newKeysIdentifyCommand(), newKeysSelftestCommand())
}
