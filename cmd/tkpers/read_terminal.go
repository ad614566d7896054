package main

import (
	"io"
	"os"

	"github.com/spf13/cobra"

	"github.com/tkpers/tkpers/internal/app/read"
	"github.com/tkpers/tkpers/internal/reader"
	"github.com/tkpers/tkpers/internal/report"
)

// readTerminal prints the card while the terminal is still open, since a
// record may be erased only after that, and only before it is ejected.
func readTerminal(cmd *cobra.Command, from *reader.Source, o read.Options, format report.Format, acknowledge bool) (read.Card, error) {
	var card read.InTerminal
	err := from.With(cmd.Context(), func(c reader.Opened) (err error) {
		if card, err = read.ReadTerminal(c, o); err != nil {
			return err
		}
		if err := card.Write(cmd.OutOrStdout(), format); err != nil {
			return err
		}
		switch {
		case !c.Terminal.Mobile:
			if acknowledge {
				say(cmd, "The terminal is stationary, and has no record to erase.")
			}
		case !acknowledge:
			say(cmd, "The record stays in the terminal: --acknowledge erases it, which makes way for the next.")
		case !card.Whole:
			say(cmd, "The record was not erased, because of the findings: read it again, or erase it on the terminal.")
		default:
			if err := syncOutput(cmd.OutOrStdout()); err != nil {
				return report.Errorf("the record was not erased: %w", err)
			}
			if err := c.Terminal.Acknowledge(); err != nil {
				return err
			}
			say(cmd, "The record is erased from the terminal.")
		}
		return nil
	})
	return card.Card, err
}

// syncOutput brings output that goes to a file onto the disk.
func syncOutput(w io.Writer) error {
	if file, ok := w.(*os.File); ok {
		if info, err := file.Stat(); err == nil && info.Mode().IsRegular() {
			return file.Sync()
		}
	}
	return nil
}
