package main

import (
	"os"
	"runtime/debug"

	"github.com/spf13/cobra"

	"github.com/tkpers/tkpers/internal/app/print"
	"github.com/tkpers/tkpers/internal/report"
)

// printingMemory is where the collector steps in early. It would otherwise let
// the heap grow to twice the photos of a file.
const printingMemory = 230 << 20

func newPDFCommand() *cobra.Command {
	var options print.Options
	cmd := &cobra.Command{
		Use:   "pdf BATCH [-o FILE]",
		Short: "Print the fronts of a batch's cards as PDF",
		Long: `Pdf prints the fronts of a batch's physical cards, with the options that build
was given. A flag wins, for this run only. Without -o it replaces the batch's
fronts.pdf; chosen cards go to its reprint.pdf, and a single one also to
reprint-ICCSN.pdf. Past 1,000 cards the files are numbered.`,
		Example: `  tkpers pdf batch --logo logo.png --background template.png --bleed 2
  tkpers pdf batch --sheet a4 -o proof.pdf
  tkpers pdf batch --overlay --offset 0.4,-0.2 --iccsn 80276881230000000001
  tkpers pdf --calibrate`,
		Args: optionalArg,
	}
	cmd.Flags().StringVarP(&options.Output, "output", "o", "", "the PDF `FILE` (default: in the batch)")
	cmd.Flags().StringVar(&options.CAN, "can", "", "print these six `digits` as the CAN of all cards; none may have another")
	cmd.Flags().BoolVar(&options.Calibrate, "calibrate", false, "print a page by which to measure --offset; needs no batch")
	chosen := cardsFlag(cmd, "print")
	printFlags(cmd, &options.Style)
	cmd.RunE = func(cmd *cobra.Command, args []string) (err error) {
		if options.Cards, err = chosen(); err != nil {
			return err
		}
		if cmd.Flags().Changed("output") && options.Output == "" {
			return report.Usagef("-o must name a file")
		}
		if len(args) > 0 {
			options.Batch = args[0]
		}
		if len(options.Cards) == 0 { // Choosing cards needs an index, which grows with the batch.
			debug.SetMemoryLimit(min(debug.SetMemoryLimit(-1), printingMemory))
		}
		ui := terminalUI(cmd)
		if options.Output == "" && isAfterCard() {
			ui.Warn(report.Msg("every call from --after-card without -o replaces the same PDF, so a chip may get another card's front").
				Advise("print the batch's reprint-ICCSN.pdf, or give each card a file of its own with -o"))
		}
		result, err := print.Run(cmd.Context(), options, ui)
		switch files := result.Files; {
		case err != nil:
			return err
		case options.Calibrate:
			say(cmd, "%s: wrote the calibration page; print it at 100 %%", files[0])
		case len(files) == 1:
			say(cmd, "%s: printed %v", files[0], report.Counted(result.Cards, "front"))
		default:
			say(cmd, "%s to %s: printed %v", files[0], files[len(files)-1], report.Counted(result.Cards, "front"))
		}
		if result.OwnFile != "" {
			say(cmd, "%s has the same, and no other card replaces it", result.OwnFile)
		}
		return nil
	}
	return cmd
}

// isAfterCard reports whether the program of --after-card has started this one.
func isAfterCard() bool { return os.Getenv("TKPERS_ICCSN") != "" && os.Getenv("TKPERS_RESULT") != "" }
