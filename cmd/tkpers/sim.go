package main

import (
	"context"
	"path/filepath"

	"github.com/spf13/cobra"

	"github.com/tkpers/tkpers/internal/app/sim"
	"github.com/tkpers/tkpers/internal/app/sim/testhub"
	"github.com/tkpers/tkpers/internal/batch"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/layout"
)

func newSimCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "sim [BATCH --iccsn ICCSN | --image FILE | --blank | --hba --pki DIR] [--fault NAME]",
		Short: "Put a card of a batch, a card image or a faulty card into a virtual reader",
		Long: `Sim keeps a virtual card in a vpcd reader, where every PC/SC program sees it,
until Ctrl-C pulls it. The card refuses what a real one refuses.

Two ways need no PC/SC service. With --pipe the card answers each line of
standard input, as under 'tkpers pipe'. With --listen sim prints a URL, and is a
terminal with the routes of gematik's Testhub, in which a test puts in and pulls
any card of the batch, or an image.

With --contactless it lies on a contactless reader, and opens only to PACE with
its CAN. One that has no CAN gets ` + sim.TestCAN + `.

With --fault it has a condition that a reader must handle, and with several all
of them. Without a batch or an image, that is a sample card.

With --generation g1 or g1plus it is an old card with the same person, which
can only be read.

With --blank it is a chip without an ICCSN, for 'write --script'. With --plain
it has no access rules, for 'write --plain'.

With --hba it is the card of a test PKI's physician, for 'write --hba'. Its PIN
is ` + layout.TestPIN + ".",
		Example: `  tkpers sim batch --iccsn 80276881230000000001
  tkpers sim batch --iccsn 80276881230000000001 --unwritten --state card.json
  tkpers sim batch --iccsn 80276881230000000001 --generation g1plus
  tkpers sim batch --iccsn 80276881230000000001 --contactless
  tkpers sim batch --iccsn 80276881230000000001 --pipe
  tkpers sim batch --listen 127.0.0.1:8000
  tkpers sim --image egk.xml
  tkpers sim --fault list
  tkpers sim --fault open-transaction
  tkpers sim --fault pin-blocked --fault puk-spent
  tkpers sim --blank --state card.json
  tkpers sim --hba --pki pki --vpcd 127.0.0.1:35964`,
		Args: optionalArg,
	}
	var o sim.Options
	flags, format := cmd.Flags(), formatFlag(cmd)
	keySource := addKeyFlags(cmd).withList().withVariant("that of the batch or image")
	number := flags.String("iccsn", "", "the card's `ICCSN`, or in a batch its last digits")
	flags.StringVar(&o.Image, "image", "", "serve the <card> or <cardImage> in `FILE`")
	faults := addFaultFlag(cmd, "give the card the fault `NAME`, or several by repeating the flag; 'list' lists them")
	flags.StringVar(&o.Address, "vpcd", sim.DefaultAddress, "the virtual reader's `HOST:PORT`")
	pipe := flags.Bool("pipe", false, "answer the APDUs on standard input, in place of a virtual reader")
	listen := flags.String("listen", "", "be a terminal over HTTP at `HOST:PORT`; a port alone is on loopback, and 0 a free one")
	cmd.MarkFlagsMutuallyExclusive("vpcd", "pipe", "listen")
	flags.BoolVar(&o.Contactless, "contactless", false, "serve the card's contactless interface, with its rules and ATR")
	flags.Func("atr", "give the card the answer to reset `HEX`", func(text string) (err error) {
		o.ATR, err = sim.ParseATR(text)
		return err
	})
	anchorsFlag(cmd, &o.Anchors)
	flags.BoolVar(&o.Unwritten, "unwritten", false, "start with another person's longer data")
	flags.StringVar(&o.State, "state", "", "keep the card in `FILE` across pulls and restarts")
	flags.BoolVar(&o.Plain, "plain", false, "serve a development card, which has no access rules")
	flags.BoolVar(&o.Blank, "blank", false, "serve a blank chip, which a script personalises")
	generation := flags.String("generation", "", "serve the card as one of generation `G`, g1 or g1plus; with --blank: g2 or g2.1 (the default)")
	flags.BoolVar(&o.HBA, "hba", false, "serve a physician's HBA in place of an eGK")
	flags.Func("pki", "with --hba: the test PKI in `DIR`, whose physician holds the card", nonEmpty(&o.PKI))
	// A card without keys ignores those of the environment, but refuses the flags.
	for _, name := range []string{"keys", "master-keys", "variant"} {
		cmd.MarkFlagsMutuallyExclusive("blank", name)
		cmd.MarkFlagsMutuallyExclusive("hba", name)
	}
	cmd.RunE = func(cmd *cobra.Command, args []string) (err error) {
		hasKeys := !o.Blank && !o.HBA
		if len(args) > 0 {
			o.Batch = filepath.Clean(args[0])
		}
		if *generation != "" || flags.Changed("generation") && hasKeys {
			if o.Generation, err = layout.ParseGeneration(*generation); err != nil {
				return report.Usagef("--generation: %q is not a known generation: use g1 or g1plus, or with --blank g2 or g2.1", *generation)
			}
		}
		if faults.listed() {
			if !hasKeys || o.PKI != "" {
				return report.Usagef("--fault list shows the faults of an eGK: leave out --blank, --hba and --pki")
			}
			return printRows(cmd, *format, sim.FaultHeader, sim.Faults)
		}
		if o.Faults, err = faults.chosen(); err != nil {
			return err
		}
		if *number != "" {
			if o.ICCSN, err = batch.ParseCardName(*number); err != nil {
				return report.Usagef("--iccsn: %w", err)
			}
		}
		if hasKeys {
			if o.Keys, err = keySource.load(); err != nil {
				return err
			}
		}
		switch {
		case *pipe:
			return runPipe(cmd, o)
		case flags.Changed("listen"):
			return runServer(cmd, func(ctx context.Context, ui report.UI) error {
				return testhub.Serve(ctx, testhub.Options{Cards: o, Listen: *listen}, ui)
			})
		}
		return sim.Run(cmd.Context(), o, terminalUI(cmd))
	}
	return cmd
}
