package main

import (
	"github.com/spf13/cobra"

	"github.com/tkpers/tkpers/internal/app/plan"
	"github.com/tkpers/tkpers/internal/order/catalog"
)

func newCategoriesCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "categories",
		Short: "List the test categories",
		Long: "Categories lists the test categories of gemSpec_TK_FD Annex C, each with its\n" +
			"state before the update and what the update changes.",
		Example: "  tkpers categories\n" +
			"  tkpers categories --set ru --time 01.01.2027 --format csv",
		Args: noArgs,
	}
	format := formatFlag(cmd)
	var options plan.CategoriesOptions
	cmd.Flags().StringVar(&options.Set, "set", "tu", "the `set` to list: ru, tu or provider")
	cmd.Flags().StringVar(&options.Time, "time", "", "the `time` that gives the current year: a date, or RFC 3339 (default now)")
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		rows, err := plan.Categories(cmd.Context(), options, terminalUI(cmd))
		if err != nil {
			return err
		}
		return printRows(cmd, *format, catalog.SummaryHeader(), rows)
	}
	return cmd
}
