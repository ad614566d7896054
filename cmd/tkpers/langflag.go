package main

import (
	"github.com/spf13/cobra"

	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/internal/report/german"
)

// A language is the value of --lang.
type language string

// langFlag adds --lang to a command that writes papers.
func langFlag(cmd *cobra.Command) *language {
	lang := language("de")
	cmd.Flags().Var(&lang, "lang", "the `LANGUAGE` of the papers: de or en")
	_ = cmd.RegisterFlagCompletionFunc("lang", cobra.FixedCompletions([]string{"de", "en"}, cobra.ShellCompDirectiveNoFileComp))
	return &lang
}

// wording returns the wording of the papers. Unlike the terminal's, it names no flag.
func (l *language) wording() *report.Wording {
	if *l == "en" {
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
