package main

import (
	"errors"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/tkpers/tkpers/internal/report"
)

// This file has cobra's common refusals as messages, so that they have a German too.

func noArgs(cmd *cobra.Command, args []string) error {
	if len(args) > 0 {
		return report.Usagef("unknown command %q for %q", args[0], cmd.CommandPath())
	}
	return nil
}

var (
	oneArg      = countArgs(1, 1, report.Msg("accepts %d arg(s)", 1))
	optionalArg = countArgs(0, 1, report.Msg("accepts at most %d arg(s)", 1))
)

func minimumArgs(n int) cobra.PositionalArgs {
	return countArgs(n, math.MaxInt, report.Msg("requires at least %d arg(s)", n))
}

func rangeArgs(least, most int) cobra.PositionalArgs {
	return countArgs(least, most, report.Msg("accepts between %d and %d arg(s)", least, most))
}

func countArgs(least, most int, rule report.Message) cobra.PositionalArgs {
	return func(_ *cobra.Command, args []string) error {
		if len(args) < least || len(args) > most {
			return report.Usagef("%v, received %d", rule, len(args))
		}
		return nil
	}
}

// checkUsage refuses an unknown language, a missing required flag, and flags that exclude each other.
func checkUsage(cmd *cobra.Command, _ []string) error {
	if _, err := languageOf(cmd); err != nil {
		return err
	}
	var missing []string
	cmd.Flags().VisitAll(func(flag *pflag.Flag) {
		if _, required := flag.Annotations[cobra.BashCompOneRequiredFlag]; required && !flag.Changed {
			missing = append(missing, strconv.Quote(flag.Name))
		}
	})
	if len(missing) > 0 {
		return report.Usagef("required flag(s) %s not set", strings.Join(missing, ", "))
	}
	return checkExclusive(cmd.Flags())
}

// exclusiveGroups is the annotation in which MarkFlagsMutuallyExclusive notes a flag's groups.
const exclusiveGroups = "cobra_annotation_mutually_exclusive"

func checkExclusive(flags *pflag.FlagSet) error {
	var groups []string
	flags.Visit(func(flag *pflag.Flag) { groups = append(groups, flag.Annotations[exclusiveGroups]...) })
	slices.Sort(groups)
	for _, group := range groups {
		given := slices.DeleteFunc(strings.Fields(group), func(name string) bool { return !flags.Changed(name) })
		if len(given) > 1 {
			slices.Sort(given)
			return report.Usagef("if any flags in the group [%s] are set none of the others can be; [%s] were all set", group, strings.Join(given, " "))
		}
	}
	return nil
}

func flagError(_ *cobra.Command, err error) error {
	var (
		unknown *pflag.NotExistError
		bare    *pflag.ValueRequiredError
		invalid *pflag.InvalidValueError
	)
	switch {
	case errors.As(err, &unknown) && unknown.GetSpecifiedShortnames() != "":
		return report.Usagef("unknown shorthand flag: '%s' in -%s", unknown.GetSpecifiedName(), unknown.GetSpecifiedShortnames())
	case errors.As(err, &unknown):
		return report.Usagef("unknown flag: --%s", unknown.GetSpecifiedName())
	case errors.As(err, &bare) && bare.GetSpecifiedShortnames() != "":
		return report.Usagef("flag needs an argument: '%s' in -%s", bare.GetSpecifiedName(), bare.GetSpecifiedShortnames())
	case errors.As(err, &bare):
		return report.Usagef("flag needs an argument: --%s", bare.GetSpecifiedName())
	case errors.As(err, &invalid):
		name := "--" + invalid.GetFlag().Name
		if short := invalid.GetFlag().Shorthand; short != "" {
			name = "-" + short + ", " + name
		}
		return report.Usagef("invalid argument %q for %q flag: %w", invalid.GetValue(), name, invalid.Unwrap())
	}
	return err
}
