package main

import (
	"github.com/spf13/cobra"

	"github.com/tkpers/tkpers/internal/app/sim"
	"github.com/tkpers/tkpers/internal/report"
)

func newPipeCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "pipe IMAGE [--anchors DIR]",
		Short: "Let the card of an image answer APDUs on standard input",
		Long: `Pipe reads one command APDU a line in hexadecimal, and prints the card's data
and status as one line, until the input ends. A line that is not a command gets
a warning on standard error, and no answer. The image is never changed.

It is called like the pipe of gematik's kartos, and needs no PC/SC service. The
card of an HBA or SMC-B only proves its role. For a card of a batch, a fault or
the contactless interface, use 'sim --pipe'.`,
		Example: `  echo 00B0820000 | tkpers pipe egk.xml
  tkpers pipe --anchors roots egk.xml`,
		Args: oneArg,
	}
	var o sim.Options
	keySource := addKeyFlags(cmd).withList().withVariant("that of the image")
	anchorsFlag(cmd, &o.Anchors)
	cmd.RunE = func(cmd *cobra.Command, args []string) (err error) {
		if o.Image = args[0]; o.Image == "" {
			return report.Usagef("name one card image")
		}
		if o.Keys, err = keySource.load(); err != nil {
			return err
		}
		return runPipe(cmd, o)
	}
	return cmd
}

func anchorsFlag(cmd *cobra.Command, dir *string) {
	cmd.Flags().Func("anchors", "make each *.cvc in `DIR` a further trust anchor of the eGK", nonEmpty(dir))
}

func runPipe(cmd *cobra.Command, o sim.Options) error {
	return sim.Pipe(cmd.Context(), o, cmd.InOrStdin(), cmd.OutOrStdout(), terminalUI(cmd))
}
