package main

import (
	"errors"
	"regexp"
	"strings"
	"testing"

	"github.com/spf13/cobra"

	"github.com/tkpers/tkpers/internal/report"
)

var (
	// exampleCall finds a call's arguments, up to where the shell takes over again.
	exampleCall = regexp.MustCompile(`\btkpers ((?:"[^"]*"|'[^']*'|[^|<>)&;#\n])*)`)
	shellWord   = regexp.MustCompile(`"[^"]*"|'[^']*'|\S+`)
)

func TestEveryCommandHasAnExample(t *testing.T) {
	var visit func(*cobra.Command)
	visit = func(cmd *cobra.Command) {
		t.Run(cmd.CommandPath(), func(t *testing.T) {
			shown := false
			for _, call := range exampleCall.FindAllStringSubmatch(strings.ReplaceAll(cmd.Example, "\\\n", " "), -1) {
				called, err := parseCall(call[1])
				if err != nil {
					t.Errorf("%s: %v", call[0], err)
				}
				shown = shown || strings.HasPrefix(called.CommandPath()+" ", cmd.CommandPath()+" ")
			}
			if !shown {
				t.Errorf("no example calls the command:\n%s", cmd.Example)
			}
		})
		for _, sub := range cmd.Commands() {
			visit(sub)
		}
	}
	visit(newRootCommand())
}

// parseCall checks a command line as cobra does before it runs the command.
func parseCall(line string) (*cobra.Command, error) {
	words := shellWord.FindAllString(line, -1)
	for i, word := range words {
		words[i] = strings.Trim(word, `"'`)
	}
	cmd, args, err := newRootCommand().Find(words)
	if err != nil {
		return cmd, err
	}
	if cmd.HasSubCommands() {
		return cmd, report.Usagef("names no command")
	}
	if err := cmd.ParseFlags(args); err != nil {
		return cmd, err
	}
	return cmd, errors.Join(cmd.ValidateArgs(cmd.Flags().Args()), cmd.ValidateRequiredFlags(), cmd.ValidateFlagGroups())
}

func TestWrongExamplesAreNoticed(t *testing.T) {
	for _, line := range []string{"frobnicate", "keys frobnicate", "demo --frobnicate", "demo extra", "categories --format xml"} {
		if _, err := parseCall(line); err == nil {
			t.Errorf("%q passes", line)
		}
	}
}
