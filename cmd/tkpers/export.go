package main

import (
	"fmt"

	"github.com/spf13/cobra"

	"github.com/tkpers/tkpers/internal/app/export"
	"github.com/tkpers/tkpers/internal/report"
)

func newExportCommand() *cobra.Command {
	var options export.Options
	cmd := &cobra.Command{
		Use:   "export BATCH --as KIND -o DIR",
		Short: "Export a batch's cards as card images, as files, or for a manufacturer",
		Long: `Export writes the cards of a batch into a new or empty folder, whole or not at
all, with their checksums. Each card is one file or folder, named with its
ICCSN. With --encrypt-to the export is one new file instead: a zip file that is
encrypted with OpenPGP. The manufacturer's fronts have the print options that
build was given; a flag wins, for this export only. The kinds are:
`,
		Example: `  tkpers export batch --as cardimage -o images
  tkpers export batch --as card -o images
  tkpers export batch --as card --template egk.xml -o images
  tkpers export batch --as cardimage --fault pin-blocked --fault nfd-hidden -o images
  tkpers export batch --as xml --iccsn 80276881230000000001 --after -o documents
  tkpers export batch --as manufacturer --logo logo.png --back -o delivery
  tkpers export batch --as manufacturer --encrypt-to manufacturer.asc -o cards.zip.gpg`,
		Args: oneArg,
	}
	for _, kind := range export.Kinds {
		cmd.Long += fmt.Sprintf("\n  %-14s%s", kind.Name, kind.Summary)
	}
	cmd.Flags().StringVar(&options.Kind, "as", "", "the `KIND` of export")
	cmd.Flags().StringVarP(&options.Dir, "output", "o", "", "the `folder` that becomes the export; with --encrypt-to, the file")
	cmd.Flags().StringVar(&options.EncryptTo, "encrypt-to", "", "write one zip file, encrypted to the OpenPGP public key in this `FILE`")
	cmd.Flags().StringVar(&options.Template, "template", "", "with --as card: fill the <card> image in this `FILE`, and keep its object system")
	chosen := cardsFlag(cmd, "export")
	cmd.Flags().BoolVar(&options.After, "after", false, "export each card as its update leaves it")
	faults := addFaultFlag(cmd, "in an image, give each card the fault `NAME`, or several by repeating the flag; 'sim --fault list' lists them")
	printFlags(cmd, &options.Style)
	cmd.Flags().Lookup("sheet").Hidden = true // A manufacturer's front has a page of its own.
	keys := addKeyFlags(cmd).withList()
	cmd.RunE = func(cmd *cobra.Command, args []string) (err error) {
		options.Batch = args[0]
		if cmd.Flags().Changed("encrypt-to") && options.EncryptTo == "" {
			return report.Usagef("--encrypt-to must name the file of a public key")
		}
		if options.Faults, err = faults.chosen(); err != nil {
			return err
		}
		if err := options.Check(); err != nil { // Wrong usage is named before any file of keys is read.
			return err
		}
		if options.Cards, err = chosen(); err != nil {
			return err
		}
		if options.Keys, err = keys.load(); err != nil {
			return err
		}
		result, err := export.Run(cmd.Context(), options, terminalUI(cmd))
		if err != nil {
			return err
		}
		summary := report.Msg("%s: exported %v", options.Dir, report.Counted(result.Cards, "card"))
		if result.LeftOut > 0 {
			summary = report.Msg("%v, and left out %v", summary, report.Counted(result.LeftOut, "virtual card"))
		}
		say(cmd, "%v", summary)
		if options.EncryptTo != "" {
			say(cmd, "encrypted to %v", result.Recipient)
		}
		return nil
	}
	return cmd
}
