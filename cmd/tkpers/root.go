package main

import (
	"strings"

	"github.com/spf13/cobra"

	"github.com/tkpers/tkpers/internal/report"
)

func newRootCommand() *cobra.Command {
	root := group("tkpers", "Make and check test cards of the German health card (eGK)",
		newUICommand(), newDemoCommand(), newInitCommand(), newCheckCommand(), newBuildCommand(), newPDFCommand(), newExportCommand(), newReplaceCommand(), newDeliverCommand(),
		newWriteCommand(), newUpdateCommand(), newStatusCommand(), newReadCommand(), newVerifyCommand(), newReadersCommand(), newDoctorCommand(), newSimCommand(), newPipeCommand(),
		newKeysCommand(), newICCSNCommand(), newKVNRCommand(), newIssuerCommand(), newRegisterCommand(), newCategoriesCommand(),
		newPKICommand(), newOCSPCommand(), newFileCommand(),
	)
	root.Example = "  tkpers demo"
	root.SilenceErrors, root.SilenceUsage = true, true
	root.PersistentPreRunE = checkUsage
	root.SetFlagErrorFunc(flagError)
	langFlag(root)
	translateHelp(root)
	root.Version = version()
	root.SetVersionTemplate("tkpers {{.Version}}\n")
	root.AddCommand(newCompletionCommand(root))
	root.InitDefaultHelpCmd()
	help, _, _ := root.Find([]string{"help"})
	help.Short = "Help about any command" // as cobra has it, but where the catalogue's test finds it
	help.Example = "  tkpers help keys derive"
	complete(root)
	return root
}

// anyOf joins words with "or".
func anyOf(words []string) report.Message {
	if len(words) == 1 {
		return report.Msg("%s", words[0])
	}
	return report.Msg("%v or %v", words[0], anyOf(words[1:]))
}

// group returns a command that only holds others. Calling it alone, or with a
// word that is none of them, is wrong usage.
func group(name, short string, commands ...*cobra.Command) *cobra.Command {
	cmd := &cobra.Command{
		Use:                        name,
		Short:                      short,
		Args:                       cobra.ArbitraryArgs,
		SuggestionsMinimumDistance: 2,
		RunE: func(cmd *cobra.Command, args []string) error {
			if len(args) == 0 {
				translateSummaries(cmd)
				cmd.PrintErrln(cmd.UsageString())
				return report.Usagef("name a command")
			}
			if near := cmd.SuggestionsFor(args[0]); len(near) > 0 {
				return report.Usagef("unknown command %q: did you mean %s?", args[0], anyOf(near))
			}
			return report.Usagef("unknown command %q", args[0])
		},
	}
	cmd.AddCommand(commands...)
	var examples []string
	for _, sub := range commands {
		first, _, _ := strings.Cut(sub.Example, "\n")
		examples = append(examples, first)
	}
	cmd.Example = strings.Join(examples, "\n")
	return cmd
}
