package main

import (
	"cmp"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/tkpers/tkpers/internal/app/numbers"
)

func newKVNRCommand() *cobra.Command {
	return group("kvnr", "Make and check the numbers of insured persons",
		newKVNRNewCommand(), newKVNRCheckCommand(), newKVNRRangesCommand())
}

func newKVNRNewCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:     "new --kvnr-prefix PREFIX",
		Short:   "Print the first allowed KVNRs that start with a prefix",
		Example: "  tkpers kvnr new --kvnr-prefix X11 --count 20",
		Args:    noArgs,
	}
	cmd.Flags().SetNormalizeFunc(func(_ *pflag.FlagSet, name string) pflag.NormalizedName {
		if name == "prefix" {
			return "kvnr-prefix"
		}
		return pflag.NormalizedName(name)
	})
	prefix := cmd.Flags().String("kvnr-prefix", "", "the numbers' `PREFIX`: a capital letter and up to seven digits (also --prefix)")
	count, format := countFlag(cmd), formatFlag(cmd)
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		list, err := numbers.KVNRs(cmd.Context(), *prefix, uint64(*count))
		if err != nil {
			return err
		}
		return list.Write(cmd.Context(), cmd.OutOrStdout(), *format)
	}
	return cmd
}

func newKVNRCheckCommand() *cobra.Command {
	return checkNumbers(numbers.NumberHeader(), numbers.CheckKVNRs, &cobra.Command{
		Use:     "check [NUMBER...]",
		Short:   "Check KVNRs and nine-digit IKs",
		Example: "  tkpers kvnr check X110639491 109500969\n  tkpers kvnr check --from cards.xlsx",
	})
}

func newKVNRRangesCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:     "ranges [WORD...]",
		Short:   "List or search the insurers' KVNR ranges of gemSpec_TK_FD, Annex D",
		Example: "  tkpers kvnr ranges bayern",
		Args:    cobra.ArbitraryArgs,
	}
	format := formatFlag(cmd)
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		found, err := numbers.Ranges(strings.Join(args, " "))
		return cmp.Or(printRows(cmd, *format, []string{"prefix", "group", "insurer"}, found), err)
	}
	return cmd
}
