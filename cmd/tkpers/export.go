package main

import (
	"fmt"

	"github.com/spf13/cobra"

	"github.com/tkpers/tkpers/internal/app/export"
	"github.com/tkpers/tkpers/internal/report"
)

func newExportCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "export BATCH --as KIND -o DIR",
		Short: "Export a batch's cards as card images, as files, or for a manufacturer",
		Long: `Export writes the cards of a batch into a new or empty folder, whole or not at
all, with their checksums. Each card is one file or folder, named with its
ICCSN. The kinds are:
`,
		Example: `  tkpers export batch --as cardimage -o images
  tkpers export batch --as card --template egk.xml -o images
  tkpers export batch --as xml --iccsn 80276881230000000001 --after -o documents
  tkpers export batch --as manufacturer -o delivery`,
		Args: cobra.ExactArgs(1),
	}
	for _, kind := range export.Kinds {
		cmd.Long += fmt.Sprintf("\n  %-14s%s", kind.Name, kind.Summary)
	}
	name := cmd.Flags().String("as", "", "the `KIND` of export")
	dir := cmd.Flags().StringP("output", "o", "", "the `folder` that becomes the export")
	template := cmd.Flags().String("template", "", "the <card> image `FILE` that --as card fills")
	chosen := cardsFlag(cmd, "export")
	after := cmd.Flags().Bool("after", false, "export each card as its update leaves it")
	keys := addKeyFlags(cmd).withList()
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		kind, err := export.LookupKind(*name)
		if err != nil {
			return report.Usagef("--as must name a kind of export: %w", err)
		}
		if *dir == "" {
			return report.Usagef("name the export's folder with -o")
		}
		switch {
		case kind.Templated && *template == "":
			return report.Usagef("--as %s fills an existing <card> image: name one with --template, or use --as cardimage", kind.Name)
		case !kind.Templated && *template != "":
			return report.Usagef("--as %s takes no --template", kind.Name)
		}
		options := export.Options{Batch: args[0], Kind: kind, Dir: *dir, Template: *template, After: *after, UI: terminalUI(cmd)}
		if options.Cards, err = chosen(); err != nil {
			return err
		}
		if options.Keys, err = keys.load(); err != nil {
			return err
		}
		result, err := export.Run(cmd.Context(), options)
		if err != nil {
			return err
		}
		warn(cmd, result.Warnings)
		summary := "exported " + report.Counted(result.Cards, "card").String()
		if result.LeftOut > 0 {
			summary += ", and left out " + report.Counted(result.LeftOut, "virtual card").String()
		}
		say(cmd, "%s: %s", *dir, summary)
		return nil
	}
	return cmd
}
