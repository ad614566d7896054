package main

import (
	"github.com/spf13/cobra"

	"github.com/tkpers/tkpers/internal/report"
)

// onPath makes cmd call run with a path and the further arguments. The path is
// that of the flag, or else the first argument. Messages call it name.
func onPath(cmd *cobra.Command, flag, usage string, name report.Phrase, run func(path string, args []string) error) *cobra.Command {
	path := cmd.Flags().String(flag, "", usage+"; it may be the first argument instead")
	cmd.RunE = func(_ *cobra.Command, args []string) error {
		switch {
		case *path != "":
			return run(*path, args)
		case len(args) > 0 && args[0] != "":
			return run(args[0], args[1:])
		}
		return report.Usagef("name %s: with --%s, or as the first argument", name, flag)
	}
	return cmd
}
