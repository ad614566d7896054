package main

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/tkpers/tkpers/internal/app/sim"
	"github.com/tkpers/tkpers/internal/batch"
	"github.com/tkpers/tkpers/internal/testenv/pcscd"
	"github.com/tkpers/tkpers/writer/apdu"
	"github.com/tkpers/tkpers/writer/virtual"
)

// shortReader is a card behind a reader without extended length that hands over
// each answer as T=0 does, by 61xx and GET RESPONSE.
type shortReader struct {
	virtual.Chip
	pending []byte
}

func (r *shortReader) Transmit(command []byte) ([]byte, error) {
	switch c, err := apdu.ParseCommand(command); {
	case err != nil:
		return nil, err
	case c.Extended():
		return apdu.Response{Status: apdu.WrongLength}.Bytes(), nil
	case c.INS == apdu.InsGetResponse:
		return r.pending, nil
	}
	answer, err := r.Chip.Transmit(command)
	if r.pending = answer; len(answer) > 2 {
		return []byte{0x61, byte(len(answer) - 2)}, nil
	}
	return answer, err
}

// foreignCard knows no file.
type foreignCard struct{ virtual.Chip }

func (foreignCard) Transmit([]byte) ([]byte, error) {
	return apdu.Response{Status: apdu.FileNotFound}.Bytes(), nil
}

func exampleChip(t *testing.T, dir string) *virtual.Card {
	t.Helper()
	must := func(err error) {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
	}
	b, err := batch.Open(dir)
	must(err)
	index, err := b.Index()
	must(err)
	record, err := index.Record(index.Cards[0].ICCSN)
	must(err)
	card, err := sim.Card(keyringOf(t, b), record, sim.Options{})
	must(err)
	return card
}

func TestDoctor(t *testing.T) {
	t.Parallel()
	pcscd.Run(t, func(t *testing.T, d *pcscd.Daemon) {
		doctor := func(status int, lines ...string) {
			t.Helper()
			stdout, _ := tkpers(t, status, "doctor", "--format", "csv")
			for _, line := range lines {
				wantText(t, stdout, line)
			}
		}
		dir := buildExample(t)
		d.Readers[0].Insert(exampleChip(t, dir))
		doctor(exitOK, "library,,pass", "daemon,,pass", "readers,,pass", `card,Virtual PCD 00 00,pass,"test eGK `+exampleICCSN,
			"extended length,Virtual PCD 00 00,pass", "card,Virtual PCD 00 01,note,no card in the reader,insert one")

		d.Readers[1].Insert(foreignCard{exampleChip(t, dir)})
		doctor(exitOK, `card,Virtual PCD 00 01,note,"the card is not an eGK`)
		tkpers(t, exitFault, "doctor", "--reader", "00 01")
		tkpers(t, exitOK, "doctor", "--reader", "00 00")

		d.StartWithoutReaders()
		doctor(exitFault, "daemon,,pass", `readers,,fail,no card reader found (PC/SC 8010002E),"plug one in`, "card,,not checked")

		d.Stop()
		doctor(exitFault, "library,,pass", "daemon,,fail,the PC/SC service is not running (PC/SC 8010001D),install pcscd and start it")

		libraries := t.TempDir()
		if err := os.WriteFile(filepath.Join(libraries, "libpcsclite.so.1"), nil, 0o600); err != nil {
			t.Fatal(err)
		}
		if err := os.Setenv("LD_LIBRARY_PATH", libraries); err != nil { // the test has a process of its own
			t.Fatal(err)
		}
		doctor(exitFault, "library,,fail", "install pcsc-lite", "daemon,,not checked")
	})
}

func TestReaderWithoutExtendedLength(t *testing.T) {
	t.Parallel()
	pcscd.Run(t, func(t *testing.T, d *pcscd.Daemon) {
		dir := buildExample(t)
		d.Readers[0].Insert(&shortReader{Chip: exampleChip(t, dir)})
		stdout, _ := tkpers(t, exitOK, "doctor")
		wantText(t, stdout, "give --max-apdu 261")

		stdout, _ = tkpers(t, exitOK, "read", "--max-apdu", "261")
		wantText(t, stdout, "Müßig-Probe")
		stdout, _ = tkpers(t, exitOK, "verify", "--batch", dir, "--max-apdu", "261")
		wantText(t, stdout, "before state")
		_, stderr := tkpers(t, exitUsage, "read", "--max-apdu", "20")
		wantText(t, stderr, "too short")
	})
}
