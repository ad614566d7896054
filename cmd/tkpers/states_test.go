package main

import (
	"encoding/hex"
	"fmt"
	"strings"
	"testing"

	"github.com/tkpers/tkpers/internal/app/sim"
	"github.com/tkpers/tkpers/internal/batch"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/internal/testenv/pcscd"
	"github.com/tkpers/tkpers/layout"
	"github.com/tkpers/tkpers/writer/virtual"
)

// faultyCard makes the card that o names, with faults.
func faultyCard(t *testing.T, o sim.Options, faults ...string) *virtual.Card {
	t.Helper()
	var err error
	if o.Faults, err = sim.ChooseFaults(faults...); err != nil {
		t.Fatal(err)
	}
	chip, err := sim.Make(o, report.UI{})
	if err != nil {
		t.Fatal(err)
	}
	return chip.(*virtual.Card)
}

// answersOf resets a card, and returns its answers to commands in hex.
func answersOf(t *testing.T, card *virtual.Card, commands ...string) string {
	t.Helper()
	card.Reset()
	var answers []string
	for _, text := range commands {
		command, err := hex.DecodeString(text)
		if err != nil {
			t.Fatal(err)
		}
		answer, err := card.Transmit(command)
		if err != nil {
			t.Fatal(err)
		}
		answers = append(answers, fmt.Sprintf("%X", answer))
	}
	return strings.Join(answers, " ")
}

// passwordProbe shows the PIN's status, the PUK's uses and the PIN's tries. It costs a use and a try.
var passwordProbe = []string{"80200001", "002C0101082899999999FFFFFF", "002400011026999999FFFFFFFF26654321FFFFFFFF"}

func TestCommandsNameEachStateAndSpendNothing(t *testing.T) {
	t.Parallel()
	pcscd.Run(t, func(t *testing.T, d *pcscd.Daemon) {
		b := newEmergencyBench(t)
		number, err := b.finished.ICCSN()
		b.check(err)
		unwritten := sim.Options{Batch: b.dir, ICCSN: batch.CardName(number.String()), Unwritten: true}
		for i, c := range []struct {
			fault string
			// complaint is that of read and verify about the PIN, and verdict that of verify.
			complaint, verdict, afterwards string
			read, verify, write            int
		}{
			{"pin-blocked", "the PIN is blocked", "fail", "63C0 63C9 6983", exitFault, exitFault, exitOK},
			{"pin-last-try", "only one try left", "not checked", "63C1 63C9 63C0", exitFault, exitOK, exitOK},
			{"pin-transport", "transport PIN", "fail", "62C1 63C9 63C2", exitFault, exitFault, exitOK},
			{"puk-spent", "", "pass", "63C3 6983 63C2", exitOK, exitOK, exitOK},
			{"nfd-hidden", "", "pass", "63C3 63C9 63C2", exitOK, exitOK, exitFault},
		} {
			t.Run(c.fault, func(t *testing.T) {
				reader, card := d.Readers[i%len(d.Readers)], faultyCard(t, unwritten, c.fault)
				defer reader.Insert(card)()
				written := withPIN(t, "", c.write, "write", b.dir, "--pki", b.pki.Dir, "--reader", reader.Name)
				if c.fault == "nfd-hidden" {
					wantText(t, written, "not written: EF.NFD, EF.StatusNFD (")
					wantText(t, written, "DF.NFD is hidden")
					wantText(t, withPIN(t, "", exitOK, "read", "--all", "--pki", b.pki.Dir, "--reader", reader.Name), "DF.NFD is hidden")
				}
				b.card = card
				b.expect(b.finished, layout.PD, layout.DPE)

				shown := withPIN(t, layout.TestPIN, c.read, "read", "--pin", "--reader", reader.Name)
				wantText(t, shown, "Notfall-Probe")
				wantText(t, shown, c.complaint)
				verdicts := withPIN(t, "", c.verify, "verify", "--pin", "--format", "csv", "--reader", reader.Name)
				wantText(t, verdicts, c.complaint)
				wantText(t, verdicts, "\npin,Card-G2-A_3536,"+c.verdict)
				if got := answersOf(t, card, passwordProbe...); got != c.afterwards {
					t.Errorf("afterwards the card answers %s, want %s", got, c.afterwards)
				}
			})
		}
	})
}
