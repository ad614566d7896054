package main

import (
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/tkpers/tkpers/internal/app/numbers"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/kvnr"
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
		Args:    cobra.NoArgs,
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
		if *prefix == "" {
			return report.Usagef("say with --kvnr-prefix how the numbers start")
		}
		if _, err := kvnr.NewSequence(*prefix); err != nil {
			return report.Usagef("--kvnr-prefix %s: %w", *prefix, err)
		}
		list, err := numbers.KVNRs(cmd.Context(), *prefix, uint64(*count))
		if err != nil {
			return err
		}
		return list.Write(cmd.Context(), cmd.OutOrStdout(), *format)
	}
	return cmd
}

func newKVNRCheckCommand() *cobra.Command {
	return checkNumbers(numbers.VerdictHeader(), numbers.CheckKVNR, numbers.CheckKVNRs, &cobra.Command{
		Use:     "check [NUMBER...]",
		Short:   "Check KVNRs and nine-digit IKs",
		Example: "  tkpers kvnr check X110639491 109500969\n  tkpers kvnr check --from cards.xlsx",
	})
}

type rangeRow kvnr.Range

func (r rangeRow) Cells() []string { return []string{r.Prefix, r.Group, r.Insurer} }

func newKVNRRangesCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:     "ranges [WORD...]",
		Short:   "List or search the insurers' KVNR ranges of gemSpec_TK_FD, Annex D",
		Example: "  tkpers kvnr ranges bayern",
		Args:    cobra.ArbitraryArgs,
	}
	format := formatFlag(cmd)
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		query := strings.Join(args, " ")
		var rows []rangeRow
		for _, r := range kvnr.SearchRanges(query) {
			rows = append(rows, rangeRow(r))
		}
		if err := printRows(cmd, *format, []string{"prefix", "group", "insurer"}, rows); err != nil || len(rows) > 0 {
			return err
		}
		return report.Errorf("no range matches %q: try a part of the name, or no word for all ranges", query)
	}
	return cmd
}
