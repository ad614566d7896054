package main

import (
	"os"
	"os/signal"
	"strconv"
	"syscall"

	"github.com/spf13/cobra"

	"github.com/tkpers/tkpers/internal/reader"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/writer/ctapi"
)

// sourceFlags adds the flags that say where the card is to a command that looks at one card.
func sourceFlags(cmd *cobra.Command) *reader.Source {
	var s reader.Source
	cmd.Flags().StringVar(&s.Reader, "reader", "", "the reader, or a part of its `NAME` (default: the one with a card)")
	cmd.Flags().Func("image", "a card image `FILE` in place of a reader: <card> or <cardImage>", nonEmpty(&s.Image))
	cmd.Flags().Func("max-apdu", "keep each command and answer within `N` bytes, for a reader without extended length", func(n string) (err error) {
		if s.Options.MaxAPDU, err = strconv.Atoi(n); err != nil {
			return report.Errorf("give a number of bytes")
		}
		return s.Options.Check()
	})
	cmd.Flags().Func("ctapi", "use a CT-API terminal through its maker's `LIBRARY`, in place of a reader", func(path string) error {
		// Output to a closed pipe must fail, and not end the program while the terminal is open.
		signal.Notify(make(chan os.Signal, 1), syscall.SIGPIPE)
		return nonEmpty(&s.CTAPI)(path)
	})
	cmd.Flags().Uint16Var(&s.Port, "port", ctapi.DefaultPort, "with --ctapi: the terminal's port number `N`")
	canFlag(cmd, &s.CAN.Given)
	cmd.MarkFlagsMutuallyExclusive("reader", "image", "ctapi")
	return &s
}

// canFlag adds the flag for the CAN of a command that opens cards. The use case
// checks its form, since the error of a flag would repeat the digits.
func canFlag(cmd *cobra.Command, can *string) {
	cmd.Flags().Func("can", "the six `DIGITS` that open a contactless card (default: asked for, unless a batch tells them)", nonEmpty(can))
}

// nonEmpty sets a flag's value. It refuses an empty one, which would silently mean the default.
func nonEmpty(target *string) func(string) error {
	return func(value string) error {
		if value == "" {
			return report.Errorf("the value is empty")
		}
		*target = value
		return nil
	}
}

// needCTAPI refuses a flag unless --ctapi is given too.
func needCTAPI(cmd *cobra.Command, flag string) error {
	if cmd.Flags().Changed(flag) && !cmd.Flags().Changed("ctapi") {
		return report.Usagef("--%s needs --ctapi", flag)
	}
	return nil
}
