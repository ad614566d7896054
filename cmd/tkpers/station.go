package main

import (
	"errors"

	"github.com/spf13/cobra"

	"github.com/tkpers/tkpers/iccsn"
	"github.com/tkpers/tkpers/internal/app/write"
	"github.com/tkpers/tkpers/internal/batch/journal"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/writer"
)

// stationFlags are those of the commands that change cards.
type stationFlags struct {
	write.Options
	format    *report.Format
	keys      *keyFlags
	cards     func() ([]iccsn.ICCSN, error)
	afterCard string
}

func addStationFlags(cmd *cobra.Command) *stationFlags {
	f := &stationFlags{format: formatFlag(cmd), keys: addKeyFlags(cmd).withList(), cards: cardsFlag(cmd, "take")}
	cmd.Flags().StringArrayVar(&f.Readers, "reader", nil, "a reader, or a part of its `NAME`; repeatable (default: all)")
	cmd.Flags().IntVar(&f.Count, "count", 0, "stop after `N` cards, done or failed")
	cmd.Flags().StringVar(&f.afterCard, "after-card", "", "run `CMD` after each card, without a shell, with $TKPERS_ICCSN and $TKPERS_RESULT set")
	cmd.Flags().BoolVar(&f.Virtual, "virtual", false, "rehearse on virtual cards, with no reader and no journal")
	cmd.Flags().BoolVar(&f.DryRun, "dry-run", false, "authenticate and list what would change, but write nothing")
	cmd.Flags().BoolVar(&f.Plain, "plain", false, "write without the channel, for development cards with no access rules")
	cmd.Flags().IntVar(&f.MaxAPDU, "max-apdu", 0, "keep each command and answer within `N` bytes, for readers without extended length")
	cmd.Flags().StringVar(&f.Trace, "trace", "", "log each command and answer in `FILE`, without keys or PINs")
	cmd.MarkFlagsMutuallyExclusive("reader", "virtual")
	return f
}

// load checks the flags, and completes the options from them.
func (f *stationFlags) load(cmd *cobra.Command) (err error) {
	if cmd.Flags().Changed("count") && f.Count < 1 {
		return report.Usagef("--count must be at least 1")
	}
	if err := (writer.Options{MaxAPDU: f.MaxAPDU}).Check(); err != nil {
		return report.Usagef("--max-apdu: %w", err)
	}
	if cmd.Flags().Changed("trace") && f.Trace == "" {
		return report.Usagef("--trace takes the path of a file, and this one is empty")
	}
	if cmd.Flags().Changed("after-card") {
		if f.AfterCard, err = write.Find(f.afterCard, cmd.ErrOrStderr()); err != nil {
			return report.Usagef("--after-card: %w", err)
		}
	}
	if f.Only, err = f.cards(); err != nil {
		return err
	}
	f.Keys, err = f.keys.load()
	return err
}

func (f *stationFlags) run(cmd *cobra.Command, dir string, action journal.Action) error {
	if err := f.load(cmd); err != nil {
		return err
	}
	events := report.NewStream(cmd.OutOrStdout(), *f.format, write.EventHeader)
	f.Action = action
	f.Notice = func(text string) { say(cmd, "%s", text) }
	f.Report = func(e write.Event) {
		events.Add(e)
		for _, warning := range e.Warnings {
			say(cmd, "warning: card %v: %s", e.ICCSN, warning)
		}
		for _, note := range e.Notes {
			say(cmd, "note: card %v: %s", e.ICCSN, note)
		}
	}
	sum, err := write.Run(cmd.Context(), dir, f.Options)
	if err = errors.Join(err, events.Err()); err != nil {
		return err
	}
	say(cmd, "%d %s, %d incomplete, %d failed; %d to go.", sum.Done, write.DoneWord(action, f.DryRun), sum.Incomplete, sum.Failed, sum.Remaining)
	if sum.AfterCardFailed > 0 {
		say(cmd, "--after-card failed for %d of the cards.", sum.AfterCardFailed)
	}
	if sum.Incomplete+sum.Failed+sum.AfterCardFailed > 0 {
		return errReported
	}
	return nil
}
