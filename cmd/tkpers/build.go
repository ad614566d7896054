package main

import (
	"github.com/spf13/cobra"

	"github.com/tkpers/tkpers/internal/app/build"
	"github.com/tkpers/tkpers/internal/pki"
	"github.com/tkpers/tkpers/internal/report"
)

func newBuildCommand() *cobra.Command {
	var options build.Options
	cmd := &cobra.Command{
		Use:   "build ORDER -o BATCH",
		Short: "Turn an order into a batch of cards",
		Long: "Build checks an order, allocates its numbers, derives the keys and writes the\n" +
			"batch folder. An order with a fault writes nothing, and its faults are listed\n" +
			"as by check. Settings are flags or rows of the sheet Einstellungen; a flag wins.\n" +
			"The batch remembers the options for printing, for pdf, export and the next build\n" +
			"into its folder. An empty flag such as --logo \"\", or none in the cell, removes one.",
		Example: "  tkpers build order.xlsx -o batch\n" +
			"  tkpers build order.xlsx -o batch --pki testpki --ocsp-url http://ocsp.lab.example:8080\n" +
			"  tkpers build order.csv -o batch --issuer-id 00123 --ik 109500969 --issuer-name Testkasse --kvnr-prefix X11",
		Args: oneArg,
	}
	cmd.Flags().StringVarP(&options.Dir, "output", "o", "", "the `folder` that becomes the batch")
	cmd.Flags().BoolVar(&options.NoPDF, "no-pdf", false, "leave out the printed fronts")
	format := formatFlag(cmd)
	cellFlags(cmd, &options.Settings)
	printFlags(cmd, &options.Print)
	keyFlags := addKeyFlags(cmd)
	parsed := certificateFlags(cmd, &options)
	settingsFlags(cmd, &options.Settings)
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		if err := parsed(); err != nil {
			return err
		}
		source, err := keyFlags.load()
		if err != nil {
			return err
		}
		options.Order, options.Settings.Stdin, options.Masters = args[0], cmd.InOrStdin(), source.Masters
		result, err := build.Run(cmd.Context(), options, terminalUI(cmd))
		if result.NewPKI {
			say(cmd, "%v", pki.Created(result.PKI))
		}
		if err != nil {
			return err
		}
		if err := reportFindings(cmd, *format, options.Order, result.Findings); err != nil {
			return err
		}
		terminalUI(cmd).Warn(result.Shortcomings...)
		if result.Revoked > 0 {
			say(cmd, "revoked %v that the batch no longer has", report.Counted(result.Revoked, "certificate"))
		}
		built := report.Counted(result.Cards, "card")
		if options.Masters != nil {
			built = report.Msg("%v with %v", built, options.Masters)
		}
		summary := report.Msg("%s: built %s", options.Dir, built)
		if result.PKI != "" {
			summary = report.Msg("%v, certified by %s", summary, result.PKI)
		}
		say(cmd, "%v", summary)
		return nil
	}
	return cmd
}
