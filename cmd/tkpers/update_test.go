package main

import (
	"bytes"
	"path/filepath"
	"testing"

	"github.com/tkpers/tkpers/internal/testenv"
	"github.com/tkpers/tkpers/internal/testenv/pcscd"
)

// buildSet makes a set of invented people and returns the batch's folder.
func buildSet(t *testing.T, set string, flags ...string) string {
	t.Helper()
	dir := t.TempDir()
	order, batch := filepath.Join(dir, "order.xlsx"), filepath.Join(dir, "batch")
	tkpers(t, exitOK, "init", order, "--set", set, "--issuer-id", "00123", "--ik", "109500969", "--issuer-name", "Testkasse", "--kvnr-prefix", "A0106")
	tkpers(t, exitOK, append([]string{"build", order, "-o", batch, "--no-pdf"}, flags...)...)
	return batch
}

func TestCategory092EndsAsItBegan(t *testing.T) {
	t.Parallel()
	pcscd.Run(t, func(t *testing.T, d *pcscd.Daemon) {
		batch, reader := buildSet(t, "ru"), d.Readers[0]
		startSim(t, reader, batch, "--iccsn", "80276881230000000054", "--unwritten")
		stdout, _ := tkpers(t, exitOK, "write", batch, "--count", "1")
		wantText(t, stdout, "  092  ")
		before := readPDWithOpenSC(t, reader)

		tkpers(t, exitOK, "update", batch, "--count", "1")
		selected := testenv.Run(t, nil, "opensc-tool", "--reader", reader.Name, "--card-driver", "default", "-s", "00A4040C06D27600000102")
		wantText(t, string(selected), "SW1=0x62, SW2=0x83")

		stdout, _ = tkpers(t, exitOK, "update", batch, "--revert", "--count", "1", "--format", "json")
		wantText(t, stdout, `"written":["EF.PD","EF.StatusVD"]`) // the update had moved the person
		if after := readPDWithOpenSC(t, reader); !bytes.Equal(after, before) {
			t.Errorf("the card began with\n%s\nand ends with\n%s", before, after)
		}
	})
}
