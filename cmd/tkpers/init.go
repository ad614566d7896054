package main

import (
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/tkpers/tkpers/internal/app/build"
	"github.com/tkpers/tkpers/internal/app/plan"
	"github.com/tkpers/tkpers/internal/order"
	"github.com/tkpers/tkpers/internal/order/draft"
	"github.com/tkpers/tkpers/internal/report"
)

func newInitCommand() *cobra.Command {
	var options plan.InitOptions
	cmd := &cobra.Command{
		Use:   "init ORDER",
		Short: "Write a new order: a test set, invented people, or an empty one",
		Long: "Init writes an order as xlsx or CSV. With --set it has one invented person for\n" +
			"each card of a test set, with --count that many people without a category, and\n" +
			"otherwise only its columns. A workbook keeps the settings. No file is replaced.\n\n" +
			"--emergency adds the sheets for profiles of emergency data (NFD) and personal\n" +
			"declarations (DPE), with examples that the first cards name. A CSV order gets\n" +
			"them as the workbook NAME-profiles.xlsx beside it.",
		Example: "  tkpers init order.xlsx --set tu --issuer-id 00123 --ik 109500969 --issuer-name Testkasse --kvnr-prefix A0101\n" +
			"  tkpers init second.xlsx --set tu --like order.xlsx --recipient \"Labor Nord\" --recipient \"20095 Hamburg\"\n" +
			"  tkpers init people.csv --count 1000 --seed 7\n" +
			"  tkpers init order.xlsx --count 10 --emergency\n" +
			"  tkpers init order.xlsx",
		Args: oneArg,
	}
	flags := cmd.Flags()
	flags.StringVar(&options.Set, "set", "", "the test `set`: ru, tu or provider")
	flags.BoolVar(&options.NoUnlock, "no-unlock", false, "the set of an issuer who cannot unlock DF.HCA")
	flags.IntVar(&options.Count, "count", 0, "the `number` of people, who have no category")
	flags.Uint64Var(&options.Seed, "seed", draft.DefaultSeed, "the `number` that chooses the people; without it, orders that share a register get different ones")
	flags.StringVar(&options.Like, "like", "", "start from the settings of this `order`, except its time and first serial number")
	flags.BoolVar(&options.Emergency, "emergency", false, "add the sheets for profiles of NFD and DPE, with examples")
	settingsFlags(cmd, &options.Settings)
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		if flags.Changed("count") && options.Count == 0 {
			return plan.ErrCount
		}
		if flags.Changed("set") && options.Set == "" {
			return report.Usagef("--set is empty: use ru, tu or provider")
		}
		if flags.Changed("like") && options.Like == "" {
			return report.Usagef("--like is empty: name an order")
		}
		options.Path, options.OwnSeed = args[0], !flags.Changed("seed")
		return runInit(cmd, options)
	}
	return cmd
}

func runInit(cmd *cobra.Command, options plan.InitOptions) error {
	result, err := plan.Init(cmd.Context(), options, terminalUI(cmd))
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
	if result.Seed != options.Seed {
		say(cmd, "The order shares a register, so it has people of its own: those of --seed %d.", result.Seed)
	}
	if result.Profiles != "" {
		say(cmd, "%s: wrote the profile sheets, since a CSV file has no place for them", result.Profiles)
	}
	if options.Emergency {
		say(cmd, "A card's cell NFD or DPE names a profile. To sign each NFD, give build --pki DIR.")
	}
	sayNext(cmd, options.Path, result)
	return nil
}

// sayNext names the settings that are missing, and the command that builds the order.
func sayNext(cmd *cobra.Command, path string, result draft.Result) {
	var given, missing, placeholders []string
	for _, s := range order.Settings() {
		switch value := *s.Text(&result.Unstored); {
		case value == "" || s.Removed(value):
		case s.Lines:
			for line := range strings.SplitSeq(value, "\n") {
				given = append(given, "--"+s.Name, quoted(line))
			}
		case s.Switch:
			given = append(given, quoted("--"+s.Name+"="+value))
		default:
			given = append(given, "--"+s.Name, quoted(value))
		}
	}
	for _, s := range result.Missing {
		missing = append(missing, "--"+s.Name)
		placeholders = append(placeholders, "--"+s.Name, strings.ToUpper(settingValues[s.Name]))
	}
	if len(given) > 0 {
		say(cmd, "A CSV file holds no settings, so build needs them as flags.")
	}
	if len(missing) > 0 {
		say(cmd, "Still missing: %s", strings.Join(missing, ", "))
	}
	next := []string{"tkpers build", quoted(path), "-o", quoted(build.DirFor(path))}
	if result.Profiles != "" {
		next = append(next, "--profiles", quoted(result.Profiles))
	}
	for _, folder := range result.AllowFiles {
		next = append(next, "--allow-files", quoted(folder))
	}
	if len(result.AllowFiles) > 0 {
		say(cmd, "The order names files outside its folder, so build needs --allow-files.")
	}
	say(cmd, "Next: %s", strings.Join(slices.Concat(next, given, placeholders), " "))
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
