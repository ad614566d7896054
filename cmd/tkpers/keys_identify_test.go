package main

import (
	"os"
	"testing"

	"github.com/tkpers/tkpers/internal/testenv"
	"github.com/tkpers/tkpers/internal/testenv/pcscd"
)

func TestKeysOfGematiksImages(t *testing.T) {
	t.Parallel()
	for _, name := range []string{"EGK_80276883110000168583_gema5.xml", "EGKG2_80276883110000017222_gema5.xml"} {
		for _, command := range []string{"check", "identify"} {
			stdout, _ := tkpers(t, exitFault, "keys", command, testenv.Refdata(t, "images/"+name))
			wantText(t, stdout, "No match")
		}
	}
	named := testenv.Refdata(t, "images/ehc-tk-G21-ru.xml")
	stdout, _ := tkpers(t, exitOK, "keys", "identify", named)
	wantText(t, stdout, "atos     the image names G2_ATOS")
	_, stderr := tkpers(t, exitFault, "keys", "check", named)
	wantText(t, stderr, "holds no key to check")
	_, stderr = tkpers(t, exitFault, "keys", "identify", testenv.Refdata(t, "images/HBA_80276883110000220885_gema5.xml"))
	wantText(t, stderr, "HBA")
}

func TestKeysIdentifyAsksTheCard(t *testing.T) {
	t.Parallel()
	pcscd.Run(t, func(t *testing.T, d *pcscd.Daemon) {
		reader := d.Readers[0]
		startSim(t, reader, buildExample(t), "--iccsn", exampleICCSN)
		before, _ := tkpers(t, exitOK, "read")

		for _, flags := range [][]string{{"--reader", reader.Name}, {"--reader=00 00"}, {"--reader"}} {
			stdout, _ := tkpers(t, exitOK, append([]string{"keys", "identify"}, flags...)...)
			wantText(t, stdout, "gematik  authenticates to card "+exampleICCSN)
		}
		masters := t.TempDir() + "/masters.txt"
		if err := os.WriteFile(masters, []byte("MK = "+exampleICCSN+exampleICCSN+exampleICCSN+"ABCD"), 0o600); err != nil {
			t.Fatal(err)
		}
		stdout, _ := tkpers(t, exitFault, "keys", "identify", "--reader", "--master-keys", masters)
		wantText(t, stdout, "No match: no variant fits with the master keys in")

		if after, _ := tkpers(t, exitOK, "read"); after != before {
			t.Errorf("the card has changed from\n%s\nto\n%s", before, after)
		}
	})
}
