package main

import (
	"errors"
	"time"

	"github.com/spf13/cobra"

	"github.com/tkpers/tkpers/internal/app/verify"
	"github.com/tkpers/tkpers/internal/order"
	"github.com/tkpers/tkpers/internal/reader"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/internal/sys/durable"
)

// setFlags are the flags of verify --set.
type setFlags struct {
	name, time, output string
	count              int
	delivery           *verify.Delivery // nil without --set
}

func (f *setFlags) add(cmd *cobra.Command) {
	cmd.Flags().StringVar(&f.name, "set", "", "accept a delivery of the `SET` ru, tu or provider")
	cmd.Flags().StringVar(&f.time, "time", "", "with --set: the `TIME` for whose year it was made, in RFC 3339 (default: what the cards tell)")
	cmd.Flags().IntVar(&f.count, "count", 0, "with --set: read `N` cards (default: until the set is complete)")
	cmd.Flags().StringVarP(&f.output, "output", "o", "", "with --set: also write the report to the new workbook `FILE.xlsx`")
	cmd.MarkFlagsMutuallyExclusive("set", "batch")
	cmd.MarkFlagsMutuallyExclusive("set", "ctapi")
	cmd.MarkFlagsMutuallyExclusive("count", "image")
}

// check refuses wrong usage before anyone has fed a stack of cards, and starts the delivery.
func (f *setFlags) check(cmd *cobra.Command) (err error) {
	given := cmd.Flags().Changed
	if !given("set") {
		if given("time") || given("count") || given("output") {
			return report.Usagef("--time, --count and --output need --set")
		}
		return nil
	}
	if f.delivery, err = verify.NewDelivery(f.name); err != nil {
		return report.Usagef("--set: %v", err)
	}
	if given("time") {
		made, err := order.ParseTime(f.time)
		if err != nil {
			return report.Usagef("--time: %v", err)
		}
		f.delivery.Year = made.Year()
	}
	if given("count") && f.count < 1 {
		return report.Usagef("--count must be at least 1")
	}
	return checkWorkbookFlag(cmd, f.output)
}

func (f *verifyFlags) verifySet(cmd *cobra.Command) error {
	delivery := f.set.delivery
	var cutOff error // the cards that came before it are still reported
	if f.from.Image != "" {
		if err := delivery.ReadFolder(cmd.Context(), f.from.Image, f.probe); err != nil {
			return err
		}
	} else {
		stack, err := verify.OpenStack(f.from.Reader, f.from.HBA)
		if err != nil {
			return err
		}
		defer reader.CloseAll([]*reader.Slot{stack})
		say(cmd, "Put the cards into %s, one after the other. Ctrl-C ends with the report.", stack.Name())
		delivery.Options = f.from.Options
		cutOff = delivery.ReadStack(cmd.Context(), stack, f.probe, f.set.count, func(text string) { say(cmd, "%s", text) })
	}
	result := delivery.Report(time.Now())
	err := errors.Join(cutOff, result.Write(cmd.OutOrStdout(), *f.format))
	if f.set.output != "" {
		err = errors.Join(err, durable.Create(f.set.output, result.WriteWorkbook))
	}
	if say(cmd, "%s", result.Summary()); err == nil && result.Result == verify.Fail {
		return errReported
	}
	return err
}
