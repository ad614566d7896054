package main

import (
	"errors"
	"strconv"

	"github.com/spf13/cobra"

	"github.com/tkpers/tkpers/internal/source"
)

// sourceFlags adds --reader, --max-apdu and --image to a command that looks at one card.
func sourceFlags(cmd *cobra.Command) *source.Source {
	var s source.Source
	cmd.Flags().StringVar(&s.Reader, "reader", "", "the reader, or a part of its `NAME` (default: the one with a card)")
	cmd.Flags().Func("image", "a card image `FILE` in place of a reader: <card> or <cardImage>", func(path string) error {
		if s.Image = path; path == "" { // which would mean a reader
			return errors.New("name a file")
		}
		return nil
	})
	cmd.Flags().Func("max-apdu", "keep each command and answer within `N` bytes, for a reader without extended length", func(n string) (err error) {
		if s.Options.MaxAPDU, err = strconv.Atoi(n); err != nil {
			return errors.New("give a number of bytes")
		}
		return s.Options.Check()
	})
	cmd.MarkFlagsMutuallyExclusive("reader", "image")
	return &s
}

// askPIN asks for the card's PIN on the terminal, or takes a line of standard input.
func askPIN(cmd *cobra.Command) (string, error) { return askPINOf(cmd, "PIN") }

func askPINOf(cmd *cobra.Command, name string) (string, error) {
	return source.AskPIN(cmd.Context(), cmd.InOrStdin(), cmd.ErrOrStderr(), name)
}
