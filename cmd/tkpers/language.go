package main

import (
	"io"
	"os"
	"sync"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/internal/report/german"
)

const languageVariable = "TKPERS_LANG"

// A language is the value of --lang. It is empty unless one was chosen.
type language string

// langFlag adds --lang to the root, and so to every command.
func langFlag(root *cobra.Command) {
	root.PersistentFlags().Var(new(language), "lang",
		"the `LANGUAGE` of messages and papers: de or en (default: $"+languageVariable+", or else English messages and German papers)")
	_ = root.RegisterFlagCompletionFunc("lang", cobra.FixedCompletions([]string{"de", "en"}, cobra.ShellCompDirectiveNoFileComp))
}

// languageOf returns the language that the flag chooses, or else the variable.
func languageOf(cmd *cobra.Command) (language, error) {
	lang := language(cmd.Root().PersistentFlags().Lookup("lang").Value.String())
	if value := os.Getenv(languageVariable); lang == "" && value != "" {
		if err := lang.Set(value); err != nil {
			return "", report.Usagef("%s=%s: %w", languageVariable, value, err)
		}
	}
	return lang, nil
}

// findLanguage reads --lang from a command line that was refused, perhaps before that flag.
func findLanguage(root *cobra.Command, args []string) {
	flags := pflag.NewFlagSet("", pflag.ContinueOnError)
	flags.SetOutput(io.Discard)
	flags.ParseErrorsAllowlist.UnknownFlags = true
	flags.AddFlag(root.PersistentFlags().Lookup("lang"))
	_ = flags.Parse(args) // the first refusal is the one to show
}

// terminal returns the wording of what a command says. It is English unless German is chosen.
func terminal(cmd *cobra.Command) *report.Wording {
	if lang, _ := languageOf(cmd); lang == "de" { // no command starts with an unknown one
		return germanTerminal()
	}
	return englishTerminal
}

var germanTerminal = sync.OnceValue(func() *report.Wording { return englishTerminal.Translated(german.Phrases()) })

// papers returns the wording of the papers, which names no flag. It is German unless English is chosen.
func papers(cmd *cobra.Command) *report.Wording {
	if lang, _ := languageOf(cmd); lang == "en" {
		return nil
	}
	return german.Wording()
}

func (l *language) Set(text string) error {
	if text != "de" && text != "en" {
		return report.Errorf("the languages are de and en")
	}
	*l = language(text)
	return nil
}

func (l *language) String() string { return string(*l) }

func (*language) Type() string { return "language" }
