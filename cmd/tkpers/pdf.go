package main

import (
	"regexp"
	"runtime/debug"

	"github.com/spf13/cobra"

	"github.com/tkpers/tkpers/internal/app/print"
	"github.com/tkpers/tkpers/internal/batch"
	"github.com/tkpers/tkpers/internal/report"
)

// printingMemory is where the collector steps in early. It would otherwise let
// the heap grow to twice the photos of a file.
const printingMemory = 230 << 20

var canForm = regexp.MustCompile(`^\d{6}$`)

func newPDFCommand() *cobra.Command {
	var job print.Job
	var flags print.Flags
	cmd := &cobra.Command{
		Use:   "pdf BATCH [-o FILE]",
		Short: "Print the fronts of a batch's cards as PDF",
		Long: `Pdf prints the fronts of a batch's physical cards, with the options that build
was given. A flag wins, for this run only. Without -o it replaces the batch's
fronts.pdf; chosen cards go to its reprint.pdf. Past 1,000 cards the files are
numbered.`,
		Example: `  tkpers pdf batch --logo logo.png --background template.png --bleed 2
  tkpers pdf batch --sheet a4 -o proof.pdf
  tkpers pdf batch --overlay --offset 0.4,-0.2 --iccsn 80276881230000000001
  tkpers pdf --calibrate`,
		Args: cobra.MaximumNArgs(1),
	}
	cmd.Flags().StringVarP(&job.Output, "output", "o", "", "the PDF `FILE` (default: in the batch)")
	cmd.Flags().StringVar(&job.CAN, "can", "", "print these six `digits` as the CAN of all cards; none may have another")
	calibrate := cmd.Flags().Bool("calibrate", false, "print a page by which to measure --offset; needs no batch")
	chosen := cardsFlag(cmd, "print")
	printFlags(cmd, &flags)
	cmd.MarkFlagsMutuallyExclusive("calibrate", "iccsn")
	cmd.RunE = func(cmd *cobra.Command, args []string) (err error) {
		if job.Cards, err = chosen(); err != nil {
			return err
		}
		switch err := flags.Check(); {
		case err != nil:
			return report.Usagef("%w", err)
		case len(args) == 0 && !*calibrate:
			return report.Usagef("name the batch's folder")
		case cmd.Flags().Changed("output") && job.Output == "":
			return report.Usagef("-o must name a file")
		case job.CAN != "" && !canForm.MatchString(job.CAN):
			return report.Usagef("--can takes six digits; for a CAN of each card's own, build the batch with auto in its column CAN")
		}
		if len(args) > 0 {
			if job.Batch, err = batch.Open(args[0]); err != nil {
				return err
			}
		}
		if job.Options, err = flags.Options(job.Batch); err != nil {
			return err
		}
		if !*calibrate {
			return printFronts(cmd, &job)
		}
		path, err := print.Calibrate(job.Batch, job.Options, job.Output)
		if err == nil {
			say(cmd, "%s: wrote the calibration page; print it at 100 %%", path)
		}
		return err
	}
	return cmd
}

func printFronts(cmd *cobra.Command, job *print.Job) error {
	if err := job.Batch.CheckIssuable(); err != nil {
		return err
	}
	if len(job.Cards) == 0 { // choosing cards needs an index, which grows with the batch
		debug.SetMemoryLimit(min(debug.SetMemoryLimit(-1), printingMemory))
	}
	job.UI = terminalUI(cmd)
	result, err := job.Write(cmd.Context())
	if err != nil {
		return err
	}
	if result.Cards == 0 {
		return report.Errorf("%s has no physical card, and virtual cards have no front", job.Batch.Dir)
	}
	warn(cmd, result.Shortened)
	warn(cmd, result.Coarse)
	if result.Unrecorded > 0 {
		say(cmd, "warning: the batch and its exports lack the CAN that is printed on %s: give --can to build too", report.Counted(result.Unrecorded, "card"))
	}
	warn(cmd, print.Shortcomings(job.Options))
	files := result.Files[0]
	if n := len(result.Files); n > 1 {
		files += " to " + result.Files[n-1]
	}
	say(cmd, "%s: printed %s", files, report.Counted(result.Cards, "front"))
	return nil
}
