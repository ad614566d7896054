package main

import (
	"cmp"
	"errors"
	"os"
	"os/signal"
	"syscall"

	"github.com/spf13/cobra"

	"github.com/tkpers/tkpers/internal/app/verify"
	"github.com/tkpers/tkpers/internal/order"
	"github.com/tkpers/tkpers/internal/report"
)

func newVerifyCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "verify",
		Short: "Check a card, or a delivered set, against the specifications",
		Long: "Verify prints one line a rule: pass, note, fail or not checked. A fail gives exit\n" +
			"status 1, and so does a set that is incomplete, since its cards lack certificates.\n" +
			"With --batch it also says in which of its states the card is.\n" +
			"With --set it reads a stack of cards, or the folder that --image names, and\n" +
			"holds each card against the category in its KVNR. --pki or --hba opens NFD and\n" +
			"DPE. Only --ocsp uses the network: it asks the responder that a certificate names.\n" +
			"The CAN of --can, or else of the batch, is checked in any reader, and in an image.",
		Example: `  tkpers verify --variant atos --pin
  tkpers verify --batch batch --unlock
  tkpers verify --batch batch --pki pki --ocsp
  tkpers verify --can 123123 --puk
  tkpers verify --image card.xml --format json
  tkpers verify --ctapi ./libctapi.so --port 1
  tkpers verify --set ru --reader "Virtual PCD 00 00" -o report.pdf --tester "Erika Muster"
  tkpers verify --set tu --image images --list cards.xlsx`,
		Args: noArgs,
	}
	var o verify.SetOptions
	source, roles, format := sourceFlags(cmd), addRoleFlags(cmd), formatFlag(cmd)
	cardKeys := addKeyFlags(cmd).withList().withVariant("the batch's")
	flags := cmd.Flags()
	flags.StringVar(&o.Batch, "batch", "", "compare the card with its record in `BATCH`, and try the batch's keys")
	flags.BoolVar(&o.PIN, "pin", false, "try the test PIN 123456, once, and never as the last try")
	flags.BoolVar(&o.PUK, "puk", false, "check the test PUK 12345678; a chip loses one of ten uses for good, so this asks first")
	flags.BoolVar(&o.Unlock, "unlock", false, "unlock a locked test card with its keys, read it and lock it again")
	flags.BoolVar(&o.OCSP, "ocsp", false, "ask the responder that each certificate names for its status")
	flags.StringVar(&o.Set, "set", "", "accept a delivery of the `SET` ru, tu or provider")
	flags.Func("time", "with --set: the `TIME` for whose year it was made: a date, or RFC 3339 (default: what the cards tell)", func(text string) error {
		made, err := order.ParseTime(text)
		o.Year = made.Year()
		return err
	})
	flags.IntVar(&o.Count, "count", 0, "with --set: read `N` cards (default: until the set is complete)")
	var delivery list
	flags.Func("list", "with --set: hold the cards against the delivery list in `FILE`, xlsx or CSV", nonEmpty(&delivery.Path))
	encodingFlag(cmd, &delivery.Encoding)
	signed := signoffFlags(cmd)
	cmd.RunE = func(cmd *cobra.Command, _ []string) (err error) {
		if err := cmp.Or(needCTAPI(cmd, "port"), checkSetFlags(flags.Changed, o.Count)); err != nil {
			return err
		}
		if o.Keys, err = cardKeys.load(); err != nil {
			return err
		}
		if flags.Changed("batch") {
			o.Batch = cmp.Or(o.Batch, ".")
		}
		o.Source, o.Role, o.Protect, o.MastersAreDefault = *source, roles.Options, holdSignals, !flags.Changed("master-keys")
		o.Report = signed()
		if flags.Changed("set") {
			o.List = delivery.source(cmd)
			return verifySet(cmd, o, *format)
		}
		return verifyCard(cmd, o.Options, *format)
	}
	return cmd
}

func checkSetFlags(given func(flag string) bool, count int) error {
	switch {
	case !given("set") && (given("time") || given("count")):
		return report.Usagef("--time and --count need --set")
	case !given("set") && given("list"):
		return report.Usagef("--list needs --set")
	case !given("list") && given("encoding"):
		return report.Usagef("--encoding needs --list")
	case given("count") && count == 0:
		return report.Usagef("--count must be at least 1")
	}
	return nil
}

// holdSignals keeps even a second Ctrl-C or a closed terminal from ending the program, until release is called.
func holdSignals() (release func()) {
	held := make(chan os.Signal, 1)
	signal.Notify(held, os.Interrupt, syscall.SIGTERM, syscall.SIGHUP)
	return func() { signal.Stop(held) }
}

func verifyCard(cmd *cobra.Command, o verify.Options, format report.Format) error {
	findings, err := verify.Card(cmd.Context(), o, terminalUI(cmd))
	if findings == nil {
		return err
	}
	err = errors.Join(err, printRows(cmd, format, verify.Header, findings))
	say(cmd, "%s.", findings.Summary())
	if err == nil && findings.Verdict().Unfit() {
		return errReported
	}
	return err
}

func verifySet(cmd *cobra.Command, o verify.SetOptions, format report.Format) error {
	result, err := verify.Set(cmd.Context(), o, terminalUI(cmd))
	if result == nil {
		return err
	}
	err = errors.Join(err, result.In(terminal(cmd)).Write(cmd.OutOrStdout(), format))
	say(cmd, "%s", result.Summary())
	if err == nil && result.Result.Unfit() {
		return errReported
	}
	return err
}
