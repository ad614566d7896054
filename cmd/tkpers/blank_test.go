package main

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/tkpers/tkpers/iccsn"
	"github.com/tkpers/tkpers/internal/batch"
	"github.com/tkpers/tkpers/internal/testenv/pcscd"
	"github.com/tkpers/tkpers/kdf"
	"github.com/tkpers/tkpers/layout"
	"github.com/tkpers/tkpers/writer/apdu"
	"github.com/tkpers/tkpers/writer/virtual"
)

const exampleScript = "../../examples/blank.script"

// tornBlank leaves its reader at a command.
type tornBlank struct {
	*virtual.Blank
	left int
}

func (b *tornBlank) Transmit(command []byte) ([]byte, error) {
	if b.left--; b.left == 0 {
		return nil, apdu.ErrRemoved
	}
	return b.Blank.Transmit(command)
}

func TestScriptInTwoReadersWithAPull(t *testing.T) {
	t.Parallel()
	pcscd.Run(t, func(t *testing.T, d *pcscd.Daemon) {
		dir, left, right := buildExample(t), d.Readers[0], d.Readers[1]
		trace := filepath.Join(t.TempDir(), "trace")
		write := []string{"write", dir, "--script", exampleScript, "--trace", trace, "--reader", left.Name}

		torn := &tornBlank{virtual.NewBlank(layout.G21, false), 12}
		pull := left.Insert(torn)
		stdout, _ := tkpers(t, exitFault, append(write, "--count", "1")...)
		wantText(t, stdout, "--release "+exampleICCSN)
		pull()

		pullLeft, pullRight := startSim(t, left, "--blank"), startSim(t, right, "--blank")
		stdout, stderr := tkpers(t, exitOK, append(write, "--reader", right.Name)...)
		wantText(t, stderr, "record "+exampleICCSN+" is in doubt")
		one, other := personIn(t, readPDWithOpenSC(t, left)), personIn(t, readPDWithOpenSC(t, right))
		if one == other || one == examplePerson || other == examplePerson {
			t.Errorf("the cards are of %q and %q:\n%s", one, other, stdout)
		}
		pullLeft()
		pullRight()

		tkpers(t, exitOK, "status", dir, "--release", exampleICCSN)
		left.Insert(torn.Blank)
		tkpers(t, exitOK, append(write, "--iccsn", exampleICCSN)...)
		if got := personIn(t, readPDWithOpenSC(t, left)); got != examplePerson {
			t.Errorf("the card that was pulled holds %q", got)
		}
		wantNoSecrets(t, trace, dir)
	})
}

func wantNoSecrets(t *testing.T, trace, dir string) {
	t.Helper()
	text, _ := os.ReadFile(trace)
	wantText(t, string(text), "script, line 6")
	n, _ := iccsn.Parse(exampleICCSN)
	b, err := batch.Open(dir)
	if err != nil {
		t.Fatal(err)
	}
	secrets, _ := keyringOf(t, b).Secrets(n)
	hidden := []string{"26" + secrets.PIN + "FF", "28" + secrets.PUK + "FF"}
	for _, name := range kdf.Names() {
		hidden = append(hidden, fmt.Sprintf("%X", secrets.Keys.Get(name)))
	}
	for _, secret := range hidden {
		if strings.Contains(string(text), secret) {
			t.Errorf("the trace shows %q", secret)
		}
	}
}

func TestScriptInsertsCertificatesAndKeys(t *testing.T) {
	t.Parallel()
	pcscd.Run(t, func(t *testing.T, d *pcscd.Daemon) {
		b, reader, state := newEmergencyBench(t), d.Readers[0], filepath.Join(t.TempDir(), "card.json")
		pull := startSim(t, reader, "--blank", "--state", state)
		tkpers(t, exitOK, "write", b.dir, "--script", exampleScript, "--reader", reader.Name, "--pki", b.pki.Dir)
		pull()
		startSim(t, reader, "--blank", "--state", state)
		tkpers(t, exitOK, "verify", "--batch", b.dir, "--reader", reader.Name, "--pin", "--pki", b.pki.Dir)
	})
}
