package main

import (
	"strconv"

	"github.com/spf13/cobra"

	"github.com/tkpers/tkpers/internal/reader"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/writer/ctapi"
)

// sourceFlags adds the flags that say where the card is to a command that looks at one card.
func sourceFlags(cmd *cobra.Command) *reader.Source {
	var s reader.Source
	cmd.Flags().StringVar(&s.Reader, "reader", "", "the reader, or a part of its `NAME` (default: the one with a card)")
	cmd.Flags().Func("image", "a card image `FILE` in place of a reader: <card> or <cardImage>", func(path string) error {
		if s.Image = path; path == "" { // which would mean a reader
			return report.Errorf("name a file")
		}
		return nil
	})
	cmd.Flags().Func("max-apdu", "keep each command and answer within `N` bytes, for a reader without extended length", func(n string) (err error) {
		if s.Options.MaxAPDU, err = strconv.Atoi(n); err != nil {
			return report.Errorf("give a number of bytes")
		}
		return s.Options.Check()
	})
	cmd.Flags().Func("ctapi", "use a CT-API terminal through its maker's `LIBRARY`, in place of a reader", func(path string) error {
		if s.CTAPI = path; path == "" { // which would mean a reader
			return report.Errorf("name the library")
		}
		return nil
	})
	cmd.Flags().Uint16Var(&s.Port, "port", ctapi.DefaultPort, "with --ctapi: the terminal's port number `N`")
	cmd.MarkFlagsMutuallyExclusive("reader", "image", "ctapi")
	return &s
}

// needCTAPI refuses the flags, unless --ctapi is given too.
func needCTAPI(cmd *cobra.Command, flags ...string) error {
	for _, flag := range flags {
		if cmd.Flags().Changed(flag) && !cmd.Flags().Changed("ctapi") {
			return report.Usagef("--%s needs --ctapi", flag)
		}
	}
	return nil
}

// askPIN asks for the card's PIN on the terminal, or takes a line of standard input.
func askPIN(cmd *cobra.Command) (string, error) { return askPINOf(cmd, "PIN") }

func askPINOf(cmd *cobra.Command, name string) (string, error) {
	return reader.AskPIN(cmd.Context(), cmd.InOrStdin(), cmd.ErrOrStderr(), name)
}
