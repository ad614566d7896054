package main

import (
	"errors"
	"os"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/tkpers/tkpers/internal/app/write"
	"github.com/tkpers/tkpers/internal/batch"
	"github.com/tkpers/tkpers/internal/batch/journal"
	"github.com/tkpers/tkpers/internal/report"
)

// stationFlags are those of the commands that change cards.
type stationFlags struct {
	write.Options
	format    *report.Format
	keys      *keyFlags
	cards     func() ([]batch.CardName, error)
	afterCard string
}

func addStationFlags(cmd *cobra.Command) *stationFlags {
	f := &stationFlags{format: formatFlag(cmd), keys: addKeyFlags(cmd).withList(), cards: cardsFlag(cmd, "take")}
	cmd.Flags().StringArrayVar(&f.Readers, "reader", nil, "a reader, or a part of its `NAME`; repeatable (default: all)")
	cmd.Flags().IntVar(&f.Count, "count", 0, "stop after `N` cards, done or failed")
	cmd.Flags().StringVar(&f.afterCard, "after-card", "", "run `CMD` after each card, without a shell, with $TKPERS_ICCSN and $TKPERS_RESULT set")
	cmd.Flags().BoolVar(&f.Scan, "scan", false, "read each card's printed ICCSN from standard input, and leave a chip with another untouched")
	cmd.Flags().Func("operator", "note the operator's `NAME` in the journal", nonEmpty(&f.Operator))
	cmd.Flags().BoolVar(&f.Virtual, "virtual", false, "rehearse on virtual cards, with no reader and no journal")
	cmd.Flags().BoolVar(&f.DryRun, "dry-run", false, "authenticate and list what would change, but write nothing")
	cmd.Flags().BoolVar(&f.Plain, "plain", false, "write without the channel, for development cards with no access rules")
	cmd.Flags().IntVar(&f.MaxAPDU, "max-apdu", 0, "keep each command and answer within `N` bytes, for readers without extended length")
	cmd.Flags().Func("trace", "log each command and answer in `FILE`, without keys or PINs", nonEmpty(&f.Trace))
	canFlag(cmd, &f.CAN)
	return f
}

// load checks the flags, and completes the options from them.
func (f *stationFlags) load(cmd *cobra.Command) (err error) {
	if cmd.Flags().Changed("count") && f.Count < 1 {
		return report.Usagef("--count must be at least 1")
	}
	if err := f.Check(); err != nil { // before any file is read
		return err
	}
	if cmd.Flags().Changed("after-card") {
		environment := slices.DeleteFunc(os.Environ(), holdsMasterKeys)
		if f.AfterCard, err = write.FindProgram(f.afterCard, environment, cmd.ErrOrStderr()); err != nil {
			return report.Usagef("--after-card: %w", err)
		}
	}
	if f.Only, err = f.cards(); err != nil {
		return err
	}
	f.Keys, err = f.keys.load()
	return err
}

func holdsMasterKeys(variable string) bool {
	name, _, _ := strings.Cut(variable, "=")
	return strings.EqualFold(name, masterKeysVariable) // Windows ignores a name's case
}

func (f *stationFlags) run(cmd *cobra.Command, dir string, action journal.Action) error {
	f.Batch, f.Action = dir, action
	if err := f.load(cmd); err != nil {
		return err
	}
	events := report.NewStream(cmd.OutOrStdout(), *f.format, write.EventHeader)
	ui := terminalUI(cmd)
	ui.OnEvent = func(event report.Event) {
		e, _ := event.(write.Event) // a run has no other events
		events.Add(e.In(terminal(cmd)))
		for _, warning := range e.Warnings {
			say(cmd, "warning: card %v: %v", e.ICCSN, warning)
		}
		for _, note := range e.Notes {
			say(cmd, "note: card %v: %v", e.ICCSN, note)
		}
	}
	result, err := write.Run(cmd.Context(), f.Options, ui)
	if err := errors.Join(err, events.Err()); err != nil {
		return err
	}
	say(cmd, "%v", result.Summary(f.Options))
	if !result.OK() {
		return errReported
	}
	return nil
}
