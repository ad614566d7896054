package main

import (
	"regexp"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/tkpers/tkpers/internal/app/export"
	"github.com/tkpers/tkpers/internal/app/sim"
	"github.com/tkpers/tkpers/internal/sheet"
	"github.com/tkpers/tkpers/kdf"
)

// The words by which the help calls a path.
var (
	folderWord = regexp.MustCompile(`(?i)\b(folder|dir|batch)\b`)
	fileWord   = regexp.MustCompile(`(?i)\b(file|order|image|list|xlsx|cmd|program|library)\b`)
)

// newCompletionCommand returns cobra's commands for each shell, in a group of ours.
func newCompletionCommand(root *cobra.Command) *cobra.Command {
	examples := map[string]string{
		"bash":       "source <(tkpers completion bash)",
		"fish":       "tkpers completion fish | source",
		"powershell": "tkpers completion powershell | Out-String | Invoke-Expression",
		"zsh":        "source <(tkpers completion zsh)",
	}
	root.InitDefaultCompletionCmd()
	stock, _, _ := root.Find([]string{"completion"})
	root.RemoveCommand(stock)
	for _, shell := range stock.Commands() {
		shell.Example = "  " + examples[shell.Name()]
	}
	return group(stock.Name(), "Print the script with which a shell completes commands, flags and values", stock.Commands()...)
}

// complete tells the shell what to offer for the flags and arguments of cmd and
// the commands below it. Paths are offered only where the help asks for one.
func complete(cmd *cobra.Command) {
	cmd.Flags().VisitAll(func(flag *pflag.Flag) {
		// The only error is that the command has a completion of its own, which stays.
		_ = cmd.RegisterFlagCompletionFunc(flag.Name, func(*cobra.Command, []string, string) ([]cobra.Completion, cobra.ShellCompDirective) {
			if values := flagValues(cmd, flag); values != nil {
				return values, cobra.ShellCompDirectiveNoFileComp
			}
			placeholder, _ := pflag.UnquoteUsage(flag)
			return nil, pathsFor(placeholder)
		})
	})
	if cmd.ValidArgsFunction == nil {
		_, usage, _ := strings.Cut(cmd.Use, " ")
		first, _, _ := strings.Cut(usage, " ")
		cmd.ValidArgsFunction = cobra.FixedCompletions(nil, pathsFor(first))
	}
	for _, sub := range cmd.Commands() {
		complete(sub)
	}
}

func pathsFor(placeholder string) cobra.ShellCompDirective {
	switch {
	case fileWord.MatchString(placeholder):
		return cobra.ShellCompDirectiveDefault
	case folderWord.MatchString(placeholder):
		return cobra.ShellCompDirectiveFilterDirs
	}
	return cobra.ShellCompDirectiveNoFileComp
}

// flagValues returns the words that a flag takes, or nil if they are not few and fixed.
func flagValues(cmd *cobra.Command, flag *pflag.Flag) (values []cobra.Completion) {
	switch flag.Name {
	case "as":
		for _, kind := range export.Kinds {
			values = append(values, cobra.CompletionWithDesc(kind.Name, kind.Summary))
		}
	case "encoding":
		values = strings.Split(sheet.EncodingNames(), ", ")
	case "fault":
		values = append(values, cobra.CompletionWithDesc("list", "list the faults"))
		for _, fault := range sim.Faults {
			values = append(values, cobra.CompletionWithDesc(fault.Name, fault.Card.String()))
		}
	case "format":
		values = strings.Split(flag.Value.Type(), "|")
	case "generation":
		values = []cobra.Completion{"g2", "g2.1"}
		if cmd.Name() == "sim" || cmd.Parent().Name() == "file" {
			values = append(values, "g1", "g1plus")
		}
	case "set":
		values = []cobra.Completion{"ru", "tu", "provider"}
	case "sheet":
		values = []cobra.Completion{"a4", "none"}
	case "variant":
		for _, variant := range kdf.Variants() {
			values = append(values, variant.String())
		}
	}
	return values
}
