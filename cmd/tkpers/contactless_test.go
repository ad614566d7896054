package main

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/tkpers/tkpers/internal/testenv/pcscd"
)

func TestEveryCommandWorksWithoutContacts(t *testing.T) {
	t.Parallel()
	pcscd.Run(t, func(t *testing.T, d *pcscd.Daemon) {
		const can, wrong = "314159", "271828"
		dir, near, inserted := t.TempDir(), d.Readers[0], d.Readers[1]
		batch, pki, order := filepath.Join(dir, "batch"), filepath.Join(dir, "pki"), filepath.Join(dir, "order.csv")
		rows := "Vorname;Nachname;Geburtsdatum;Geschlecht;Beginn;Versichertenart;WOP;NFD;DPE\nAda;Probe;01.02.1980;W;01.01.2020;1;72;auto;auto\n"
		if err := os.WriteFile(order, []byte(rows), 0o666); err != nil {
			t.Fatal(err)
		}
		tkpers(t, exitOK, "build", order, "-o", batch, "--no-pdf", "--can", can, "--pki", pki,
			"--issuer-id", "00123", "--ik", "109500969", "--issuer-name", "Testkasse", "--kvnr-prefix", "X11")
		startSim(t, near, batch, "--iccsn", "1", "--unwritten", "--contactless")
		says := func(status int, want string, args ...string) string {
			t.Helper()
			stdout, stderr := tkpers(t, status, args...)
			wantText(t, stdout+stderr, want)
			if strings.Contains(stdout+stderr, wrong) {
				t.Errorf("%v shows the CAN:\n%s%s", args, stdout, stderr)
			}
			return stdout
		}

		says(exitOK, "a contactless eGK", "doctor")
		says(exitOK, "contactless: test eGK "+exampleICCSN, "doctor", "--can", can)
		says(exitFault, "the CAN is wrong", "doctor", "--can", wrong)
		says(exitFault, "give --can", "read")
		says(exitFault, "the CAN is wrong", "read", "--can", wrong)
		says(exitUsage, "six digits", "read", "--can", wrong+"0")
		says(exitOK, "gematik", "keys", "identify", "--reader", "--can", can)
		says(exitFault, "the CAN is wrong", "write", batch, "--can", wrong, "--count", "1")

		before := says(exitOK, exampleICCSN, "read", "--can", can, "--all", "--pki", pki)
		says(exitOK, "1 written", "write", batch, "--pki", pki)
		says(exitOK, "Ada", "read", "--can", can)
		says(exitOK, "1 updated", "update", batch)
		says(exitOK, "1 reverted", "update", batch, "--revert")

		pull := startSim(t, inserted, "--fault=locked") // the sample card has the same ICCSN, and gematik's CAN
		says(exitFault, "the CAN is wrong: the card does not have that of its record", "verify", "--batch", batch, "--reader", inserted.Name)
		pull()
		for _, face := range []string{"--contactless=false", "--contactless"} {
			pull = startSim(t, inserted, batch, "--iccsn", "1", "--fault=locked", face)
			locked := []string{"verify", "--variant", "gematik", "--can", can, "--pki", pki, "--format", "csv", "--reader", inserted.Name}
			says(exitOK, "nfd-dpe,gemSpec_eGK_Fach_NFDM,not checked", locked...)
			says(exitOK, "the card holds NFD and DPE", append(locked, "--unlock")...)
			pull()
		}
		startSim(t, inserted, batch, "--iccsn", "1")
		verify := []string{"verify", "--batch", batch, "--pki", pki, "--pin", "--format", "csv", "--reader"}
		with := says(exitOK, "can,Card-G2-A_3538,pass", append(verify, inserted.Name)...)
		if without := says(exitOK, "nfd-dpe,gemSpec_eGK_Fach_NFDM,pass", append(verify, near.Name)...); without != with {
			t.Errorf("without contacts:\n%s\nwith them:\n%s", without, with)
		}

		says(exitOK, "1 restored", "write", batch, "--restore", "--pki", pki, "--reader", near.Name)
		if after := says(exitOK, exampleICCSN, "read", "--can", can, "--all", "--pki", pki, "--reader", near.Name); after != before {
			t.Errorf("the restored card:\n%s\nbefore the write:\n%s", after, before)
		}
	})
}
