package main

import (
	"errors"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/tkpers/tkpers/internal/order/catalog"
	"github.com/tkpers/tkpers/internal/order/draft"
	"github.com/tkpers/tkpers/internal/report"
)

func newInitCommand() *cobra.Command {
	var options draft.Options
	cmd := &cobra.Command{
		Use:   "init ORDER",
		Short: "Write a new order: a test set, invented people, or an empty one",
		Long: "Init writes an order as xlsx or CSV. With --set it has one invented person for\n" +
			"each card of a test set, with --count that many people without a category, and\n" +
			"otherwise only its columns. A workbook keeps the settings. No file is replaced.",
		Example: "  tkpers init order.xlsx --set tu --issuer-id 00123 --ik 109500969 --issuer-name Testkasse --kvnr-prefix A0101\n" +
			"  tkpers init people.csv --count 1000 --seed 7\n" +
			"  tkpers init order.xlsx",
		Args: cobra.ExactArgs(1),
	}
	flags := cmd.Flags()
	set := flags.String("set", "", "the test `set`: ru, tu or provider")
	noUnlock := flags.Bool("no-unlock", false, "the set of an issuer who cannot unlock DF.HCA")
	flags.IntVar(&options.Count, "count", 0, "the `number` of people, who have no category")
	flags.Uint64Var(&options.Seed, "seed", draft.DefaultSeed, "the `number` that chooses the people")
	settingsFlags(cmd, &options.Flags)
	cmd.RunE = func(cmd *cobra.Command, args []string) (err error) {
		switch {
		case flags.Changed("set") && flags.Changed("count"):
			return report.Usagef("a set has its own number of cards: give --set or --count")
		case flags.Changed("count") && (options.Count < 1 || options.Count > draft.MaxCount):
			return report.Usagef("--count takes a number from 1 to %d", draft.MaxCount)
		case flags.Changed("set"):
			if options.Set, err = catalog.Set(*set, *noUnlock); err != nil {
				return report.Usagef("%w", err)
			}
		case *noUnlock:
			return report.Usagef("--no-unlock changes a set: name one with --set")
		}
		options.Path = args[0]
		return runInit(cmd, options)
	}
	return cmd
}

func runInit(cmd *cobra.Command, options draft.Options) error {
	result, err := draft.Write(cmd.Context(), options)
	if errors.Is(err, draft.ErrFormat) {
		return report.Usagef("%w", err)
	}
	if err != nil {
		return err
	}
	if err := reportFindings(cmd, report.Table, options.Path, result.Findings); err != nil {
		return err
	}
	if result.Cards == 0 {
		say(cmd, "%s: wrote an empty order; fill in one row a card", options.Path)
	} else {
		say(cmd, "%s: wrote %s", options.Path, report.Counted(result.Cards, "card"))
	}
	sayNext(cmd, options.Path, result)
	return nil
}

// sayNext names the settings that are missing, and the command that builds the order.
func sayNext(cmd *cobra.Command, path string, result draft.Result) {
	if len(result.Unstored) > 0 {
		say(cmd, "A CSV file holds no settings, so build needs them as flags.")
	}
	next := "tkpers build " + quoted(path) + " -o " + quoted(strings.TrimSuffix(path, filepath.Ext(path))+"-batch")
	for _, arg := range result.Unstored {
		next += " " + quoted(arg)
	}
	if len(result.Missing) > 0 {
		say(cmd, "Still missing: %s", strings.Join(result.Missing, ", "))
	}
	for _, flag := range result.Missing {
		value, _ := pflag.UnquoteUsage(cmd.Flag(strings.TrimPrefix(flag, "--")))
		next += " " + flag + " " + strings.ToUpper(value)
	}
	say(cmd, "Next: %s", next)
}

// quoted returns an argument as it is typed. Double quotes serve every shell,
// but leave some characters their meaning.
func quoted(arg string) string {
	switch {
	case strings.ContainsAny(arg, "\"$`!"):
		return "'" + strings.ReplaceAll(arg, "'", `'\''`) + "'"
	case strings.ContainsAny(arg, ` '&;|<>()[]{}*?#~\`):
		return `"` + arg + `"`
	}
	return arg
}
