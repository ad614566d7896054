package main

import (
	"github.com/spf13/cobra"

	"github.com/tkpers/tkpers/internal/app/build"
	"github.com/tkpers/tkpers/internal/order"
	"github.com/tkpers/tkpers/internal/report"
)

func newCheckCommand() *cobra.Command {
	var options build.Options
	cmd := &cobra.Command{
		Use:   "check ORDER",
		Short: "List every fault of an order",
		Long: "Check reads an order, an xlsx or CSV file with one row a card, and lists each\n" +
			"fault with its place and cause. It writes nothing, unless --annotate asks for a\n" +
			"copy of the order in which the faulty cells are marked and explained.",
		Example: "  tkpers check order.xlsx\n" +
			"  tkpers check order.xlsx --annotate marked.xlsx\n" +
			"  tkpers check order.csv --issuer-id 00123 --ik 109500969 --issuer-name Testkasse --kvnr-prefix X11",
		Args: oneArg,
	}
	cmd.Flags().StringVarP(&options.Dir, "output", "o", "", "the `folder` that build would replace, whose registered numbers count as free")
	cmd.Flags().StringVar(&options.Annotate, "annotate", "", "write a `copy.xlsx` of the order with its faults marked")
	format := formatFlag(cmd)
	cellFlags(cmd, &options.Settings)
	parsed := certificateFlags(cmd, &options)
	settingsFlags(cmd, &options.Settings)
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		if err := parsed(); err != nil {
			return err
		}
		if cmd.Flags().Changed("annotate") && options.Annotate == "" {
			return report.Usagef("--annotate is empty: the copy's name must end in .xlsx")
		}
		options.Order, options.Settings.Stdin = args[0], cmd.InOrStdin()
		return runCheck(cmd, *format, options)
	}
	return cmd
}

func runCheck(cmd *cobra.Command, format report.Format, options build.Options) error {
	result, err := build.Check(cmd.Context(), options, terminalUI(cmd))
	if !result.Checked {
		return err
	}
	cards := report.Counted(result.Cards, "card")
	if options.Annotate == "" {
		if err := reportFindings(cmd, format, options.Order, result.Findings); err != nil {
			return err
		}
		say(cmd, "%s: %s, no faults", options.Order, cards)
		return nil
	}
	if err := printFindings(cmd, format, result.Findings); err != nil {
		return err
	}
	say(cmd, "%s: %s, %s", options.Order, cards, report.Counted(len(result.Faults), "fault"))
	if err != nil {
		return err
	}
	say(cmd, "%s: wrote the annotated copy", options.Annotate)
	if len(result.Faults) > 0 {
		return errReported
	}
	return nil
}

// reportFindings prints an order's warnings and faults, and fails if there is a fault.
func reportFindings(cmd *cobra.Command, format report.Format, path string, found order.Findings) error {
	if err := printFindings(cmd, format, found); err != nil || len(found.Faults) == 0 {
		return err
	}
	say(cmd, "%s: %s; nothing was written", path, report.Counted(len(found.Faults), "fault"))
	return errReported
}

// printFindings prints JSON and CSV even without a fault, for the program that reads them.
func printFindings(cmd *cobra.Command, format report.Format, found order.Findings) error {
	warnings, warningCounts := abridged(format, found.Warnings)
	for _, warning := range warnings {
		say(cmd, "warning: %v", warning)
	}
	sayCounts(cmd, "warning", len(warnings), len(found.Warnings), warningCounts)
	faults, faultCounts := abridged(format, found.Faults)
	if len(found.Faults) > 0 || format != report.Table {
		if err := printRows(cmd, format, report.FaultHeader, faults); err != nil {
			return err
		}
	}
	sayCounts(cmd, "fault", len(faults), len(found.Faults), faultCounts)
	return nil
}

// abridged is [order.Abridge] for a table. Programs get everything.
func abridged(format report.Format, all []report.Fault) (shown []report.Fault, counts report.Message) {
	if format != report.Table {
		return all, report.Message{}
	}
	return order.Abridge(all)
}

func sayCounts(cmd *cobra.Command, noun string, shown, all int, counts report.Message) {
	if shown < all {
		say(cmd, "%d of %s are shown (%s); check with --format json or csv lists all", shown, report.Counted(all, noun), counts)
	}
}
