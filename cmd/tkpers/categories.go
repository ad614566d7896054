package main

import (
	"github.com/spf13/cobra"

	"github.com/tkpers/tkpers/internal/order"
	"github.com/tkpers/tkpers/internal/order/catalog"
	"github.com/tkpers/tkpers/internal/report"
)

func newCategoriesCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "categories",
		Short: "List the test categories",
		Long: "Categories lists the test categories of gemSpec_TK_FD Annex C, each with its\n" +
			"state before the update and what the update changes.",
		Example: "  tkpers categories\n" +
			"  tkpers categories --set ru --time 2027-01-01T00:00:00Z --format csv",
		Args: cobra.NoArgs,
	}
	format := formatFlag(cmd)
	name := cmd.Flags().String("set", "tu", "the `set` to list: ru, tu or provider")
	when := cmd.Flags().String("time", "", "the `time` that gives the current year, in RFC 3339 (default now)")
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		set, err := catalog.Set(*name, false)
		if err != nil {
			return report.Usagef("--set: %v", err)
		}
		now, err := order.ParseTime(*when)
		if err != nil {
			return report.Usagef("--time: %v", err)
		}
		var rows []catalog.Summary
		for _, category := range set {
			rows = append(rows, category.Summary(now.Year()))
		}
		return printRows(cmd, *format, catalog.SummaryHeader(), rows)
	}
	return cmd
}
