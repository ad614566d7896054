//go:build unix

package main

import (
	"maps"
	"os"
	"syscall"
	"testing"
	"time"

	"github.com/tkpers/tkpers/iccsn"
	"github.com/tkpers/tkpers/internal/testenv/pcscd"
	"github.com/tkpers/tkpers/kdf"
	"github.com/tkpers/tkpers/layout"
	"github.com/tkpers/tkpers/writer/virtual"
)

// A signallingCard sends a signal to the program at each command that it gets while it is unlocked.
type signallingCard struct {
	*virtual.Card
	program chan *os.Process
	signals chan os.Signal
}

func (c signallingCard) Transmit(command []byte) ([]byte, error) {
	if !c.Content().Locked && len(c.signals) > 0 {
		program := <-c.program
		c.program <- program
		_ = program.Signal(<-c.signals)   // a program that has ended leaves the card unlocked
		time.Sleep(50 * time.Millisecond) // gives the signal the time to do harm
	}
	return c.Card.Transmit(command)
}

func TestVerifyLocksAgainInSpiteOfSignals(t *testing.T) {
	t.Parallel()
	pcscd.Run(t, func(t *testing.T, d *pcscd.Daemon) {
		number, _ := iccsn.Parse("80276881230000000001")
		files := terminalFiles(t)
		maps.Copy(files, layout.VersionFiles(layout.G21))
		files[layout.GDO] = layout.File{Data: layout.BuildGDO(number)}
		chip, err := virtual.New(layout.Card{Generation: layout.G21, Files: files, Locked: true}, layout.Secrets{Keys: kdf.New(kdf.Atos).Derive(number)})
		if err != nil {
			t.Fatal(err)
		}
		for _, flags := range [][]string{nil, {"--set", "ru"}} {
			card := signallingCard{chip, make(chan *os.Process, 1), make(chan os.Signal, 4)}
			for _, s := range []os.Signal{os.Interrupt, os.Interrupt, syscall.SIGTERM, syscall.SIGHUP} {
				card.signals <- s
			}
			pull := d.Readers[0].Insert(card)
			p := start(t, append([]string{"verify", "--unlock", "--variant", "atos"}, flags...)...)
			card.program <- p.cmd.Process
			_ = p.ended() // the verdict on the card does not matter here
			pull()
			if len(card.signals) > 0 {
				t.Errorf("verify %v: %d signals were not sent", flags, len(card.signals))
			}
			if !chip.Content().Locked {
				t.Fatalf("verify %v: the card was left unlocked", flags)
			}
			wantText(t, p.stdout.String(), "it was unlocked, read and locked again")
		}
	})
}
