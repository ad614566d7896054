package main

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/tkpers/tkpers/internal/app/sim"
	"github.com/tkpers/tkpers/internal/testenv"
	"github.com/tkpers/tkpers/internal/testenv/pcscd"
)

func TestReadDoesWhatTheFaultListSays(t *testing.T) {
	t.Parallel()
	// A fault without a complaint is one that a reader must take in its stride.
	complaints := map[string]string{
		"locked": "locked", "open-transaction": "open transaction", "unknown-schema-version": "9.0.0",
		"unknown-card-version": "9.0.0", "broken-gzip": "EF.PD", "no-health-application": "health application",
	}
	pcscd.Run(t, func(t *testing.T, d *pcscd.Daemon) {
		batch := buildExample(t)
		for i, fault := range sim.Faults {
			t.Run(fault.Name, func(t *testing.T) {
				reader := d.Readers[i%len(d.Readers)]
				defer startSim(t, reader, batch, "--iccsn", exampleICCSN, "--fault", fault.Name)()
				complaint, harmful := complaints[fault.Name]
				if harmful {
					stdout, stderr := tkpers(t, exitFault, "read", "--reader", reader.Name)
					wantText(t, stdout+stderr, complaint)
					if strings.Contains(stdout, "Müßig-Probe") {
						t.Errorf("the person is shown:\n%s", stdout)
					}
					return
				}
				stdout, _ := tkpers(t, exitOK, "read", "--reader", reader.Name)
				wantText(t, stdout, "Müßig-Probe")
				wantText(t, stdout, "Testkasse")
				if hasGVD := strings.Contains(stdout, "Zuzahlungsstatus"); hasGVD == (fault.Name == "no-gvd-copy") {
					t.Errorf("the GVD are shown: %v\n%s", hasGVD, stdout)
				}
			})
		}
	})
}

func TestExportedImagesAreWritableWithOwnMasterKeys(t *testing.T) {
	t.Parallel()
	template := testenv.Refdata(t, "images/EGK_80276883110000168583_gema5.xml")
	pcscd.Run(t, func(t *testing.T, d *pcscd.Daemon) {
		path := filepath.Join(t.TempDir(), "masters.txt")
		if err := os.WriteFile(path, []byte("MK = "+strings.Repeat("5A", 32)), 0o600); err != nil {
			t.Fatal(err)
		}
		masters := "--master-keys=" + path
		for i, kind := range [][]string{{"--as", "card", "--template", template}, {"--as", "cardimage"}} {
			batch, dir, reader := filepath.Join(t.TempDir(), "batch"), filepath.Join(t.TempDir(), "images"), d.Readers[i]
			tkpers(t, exitOK, "build", "../../examples/order.csv", "-o", batch, "--no-pdf", "--variant", "gd", masters,
				"--issuer-id", "00123", "--ik", "109500969", "--issuer-name", "Testkasse", "--kvnr-prefix", "X11")
			_, stderr := tkpers(t, exitOK, append([]string{"export", batch, "-o", dir, masters}, kind...)...)
			if got := strings.Count(stderr, "EF.C.CH.AUT.R2048"); got != 1-i {
				t.Errorf("the template's certificate is named %d times:\n%s", got, stderr)
			}
			image := filepath.Join(dir, exampleICCSN+".xml")
			testenv.Run(t, nil, "xmllint", "--noout", image)
			startSim(t, reader, "--image="+image, masters)
			if got := personIn(t, readPDWithOpenSC(t, reader)); got != examplePerson {
				t.Errorf("%s holds %q, want %q", kind[1], got, examplePerson)
			}
			tkpers(t, exitOK, "write", batch, "--reader", reader.Name, "--count", "1", masters)
		}
	})
}

func TestAReaderSeesTheATRThatSimIsGiven(t *testing.T) {
	t.Parallel()
	pcscd.Run(t, func(t *testing.T, d *pcscd.Daemon) {
		batch := buildExample(t)
		defer startSim(t, d.Readers[0], batch, "--iccsn", exampleICCSN, "--contactless")()
		defer startSim(t, d.Readers[1], batch, "--iccsn", exampleICCSN, "--contactless", "--atr", "3B 80 80 01 01")()
		want := "reader,card,atr\nVirtual PCD 00 00,present,3B858001300101303034\nVirtual PCD 00 01,present,3B80800101\n"
		if got, _ := tkpers(t, exitOK, "readers", "--format", "csv"); got != want {
			t.Errorf("got:\n%swant:\n%s", got, want)
		}
	})
}
