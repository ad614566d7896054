package main

import (
	"github.com/spf13/cobra"

	"github.com/tkpers/tkpers/internal/report"
)

// translateHelp has each help list the commands in the chosen language.
func translateHelp(root *cobra.Command) {
	showHelp := root.HelpFunc()
	root.SetHelpFunc(func(cmd *cobra.Command, args []string) {
		translateSummaries(cmd)
		showHelp(cmd, args)
	})
}

// translateSummaries rewords the one-line descriptions of a command and of those that it holds.
func translateSummaries(cmd *cobra.Command) {
	wording := terminal(cmd)
	for _, c := range append([]*cobra.Command{cmd}, cmd.Commands()...) {
		c.Short = wording.Say(report.Phrase(c.Short))
	}
}
