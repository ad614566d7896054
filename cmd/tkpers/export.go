package main

import (
	"fmt"

	"github.com/spf13/cobra"

	"github.com/tkpers/tkpers/internal/export"
	"github.com/tkpers/tkpers/internal/progress"
)

func newExportCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "export BATCH --as KIND -o DIR",
		Short: "Export a batch's cards for a manufacturer",
		Long: `Export writes the cards of a batch into a new or empty folder, whole or not at
all, with their checksums and a page that explains the format. The kinds are:
`,
		Example: "  tkpers export batch --as manufacturer -o delivery",
		Args:    cobra.ExactArgs(1),
	}
	for _, kind := range export.Kinds {
		cmd.Long += fmt.Sprintf("\n  %-14s%s", kind.Name, kind.Summary)
	}
	name := cmd.Flags().String("as", "", "the `KIND` of export")
	dir := cmd.Flags().StringP("output", "o", "", "the `folder` that becomes the export")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		kind, err := export.LookupKind(*name)
		if err != nil {
			return usagef("--as must name a kind of export: %w", err)
		}
		if *dir == "" {
			return usagef("name the export's folder with -o")
		}
		result, err := export.Run(cmd.Context(), export.Options{Batch: args[0], Kind: kind, Dir: *dir, Progress: progress.On(cmd.ErrOrStderr())})
		if err != nil {
			return err
		}
		for _, warning := range result.Warnings {
			say(cmd, "warning: %s", warning)
		}
		summary := "exported " + counted(result.Cards, "card")
		if result.LeftOut > 0 {
			summary += ", and left out " + counted(result.LeftOut, "virtual card")
		}
		say(cmd, "%s: %s", *dir, summary)
		return nil
	}
	return cmd
}
