package main

import (
	"bytes"
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/tkpers/tkpers/internal/testenv"
	"github.com/tkpers/tkpers/internal/testenv/pcscd"
	"github.com/tkpers/tkpers/layout"
)

// certified is a folder with a PKI, and a batch of one card with all that it can have.
type certified struct {
	t   *testing.T
	dir string
}

func buildCertified(t *testing.T) certified {
	t.Helper()
	c := certified{t, t.TempDir()}
	const order = "Vorname;Nachname;Geburtsdatum;Geschlecht;Beginn;Versichertenart;WOP;NFD;DPE\n" +
		"Nora;Probe;01.02.1980;W;01.01.2020;1;72;auto;auto\n"
	if err := os.WriteFile(c.path("order.csv"), []byte(order), 0o600); err != nil {
		t.Fatal(err)
	}
	tkpers(t, exitOK, "build", c.path("order.csv"), "-o", c.path("batch"), "--no-pdf", "--pki", c.path("pki"), "--qes",
		"--issuer-id", "00123", "--ik", "109500969", "--issuer-name", "Testkasse", "--kvnr-prefix", "X11")
	return c
}

func (c certified) path(parts ...string) string { return filepath.Join(c.dir, filepath.Join(parts...)) }

func (c certified) read(parts ...string) []byte {
	c.t.Helper()
	data, err := os.ReadFile(c.path(parts...))
	if err != nil {
		c.t.Fatal(err)
	}
	return data
}

// export writes the folder that has the kind's name, and returns the messages.
func (c certified) export(status int, kind string, flags ...string) string {
	c.t.Helper()
	_, stderr := tkpers(c.t, status, append([]string{"export", c.path("batch"), "--as", kind, "-o", c.path(kind)}, flags...)...)
	return stderr
}

func TestExportsCarryCertificatesAndKeys(t *testing.T) {
	t.Parallel()
	c := buildCertified(t)
	kinds := []string{"manufacturer", "files", "xml"}
	for _, kind := range kinds {
		c.export(exitOK, kind)
	}
	var card struct {
		Keys   []struct{ File, Certificate string } `json:"private_keys"`
		Anchor struct{ Point string }               `json:"trust_anchor"`
	}
	if err := json.Unmarshal(c.read("manufacturer", exampleICCSN, "card.json"), &card); err != nil || len(card.Keys) != 11 {
		t.Fatalf("card.json has %d keys: %v", len(card.Keys), err)
	}
	wantText(t, fmt.Sprintf("%X", c.read("manufacturer", "cvc-root.cvc")), "8641"+card.Anchor.Point+"5F20")
	for _, key := range card.Keys {
		public := testenv.Run(t, c.read("manufacturer", exampleICCSN, key.File), "openssl", "pkey", "-pubout", "-outform", "DER")
		for _, kind := range kinds {
			if !bytes.Contains(c.read(kind, exampleICCSN, key.Certificate), public[len(public)-64:]) ||
				!bytes.Equal(c.read(kind, exampleICCSN, key.File), c.read("batch", "pki", "keys", exampleICCSN, key.File)) {
				t.Errorf("%s: %s is not the key of %s", kind, key.File, key.Certificate)
			}
			testenv.CheckOwnerAlone(t, c.path(kind, exampleICCSN, key.File))
		}
	}
	wantText(t, string(c.read("xml", exampleICCSN, string(layout.CVCA))), "\x7F\x21")
	testenv.Run(t, nil, "xmlsec1", "--verify", "--lax-key-search", "--id-attr:ID", "Notfalldaten", "--id-attr:Id", "SignedProperties",
		"--trusted-pem", c.path("batch", "pki", "ca.pem"), c.path("xml", exampleICCSN, "EF.NFD.xml"))

	if err := os.Remove(c.path("batch", "pki", "keys", exampleICCSN, "PrK.CH.ENC.E256.pem")); err != nil {
		t.Fatal(err)
	}
	wantText(t, c.export(exitFault, "cardimage"), "PrK.CH.ENC.E256.pem is missing")
}

func TestExportedImagesAcceptTheVirtualHBA(t *testing.T) {
	t.Parallel()
	template := testenv.Refdata(t, "images/EGK_80276883110000168583_gema5.xml")
	pcscd.Run(t, func(t *testing.T, d *pcscd.Daemon) {
		c, egk, hba := buildCertified(t), d.Readers[0], d.Readers[1]
		c.export(exitOK, "cardimage")
		tkpers(t, exitOK, "export", c.path("batch"), "--as", "card", "-o", c.path("whole"))
		warnings := c.export(exitOK, "card", "--template", template)
		if wantText(t, warnings, "no place for EF.C.CH.QES.E256"); strings.Contains(warnings, "another person") {
			t.Errorf("parts of the template's card are left:\n%s", warnings)
		}
		tkpers(t, exitUsage, "sim", "--hba", "--vpcd", hba.Addr)
		tkpers(t, exitUsage, "sim", "--hba", "--pki", c.path("pki"), "--unwritten", "--vpcd", hba.Addr)
		startSim(t, hba, "--hba", "--pki", c.path("pki"))
		for _, kind := range []string{"card", "whole", "cardimage"} {
			pull := startSim(t, egk, "--image="+c.path(kind, exampleICCSN+".xml"))
			wantText(t, withPIN(t, layout.TestPIN, exitOK, "read", "--all", "--format", "json", "--hba", hba.Name), "Penicillin")
			pull()
		}
		startSim(t, egk, c.path("batch"), "--iccsn", exampleICCSN, "--unwritten")
		const strangers = "Z987654321</Versicherten_ID"
		read := func() string {
			return strings.ReplaceAll(withPIN(t, layout.TestPIN, exitOK, "read", "--all", "--format", "json", "--hba", hba.Name), `\u003c`, "<")
		}
		before := strings.Count(read(), strangers)
		withPIN(t, layout.TestPIN, exitOK, "write", c.path("batch"), "--hba", hba.Name)
		if after := strings.Count(read(), strangers); before < 2 || after != 0 {
			t.Errorf("%d documents are about the stranger before the write, and %d after", before, after)
		}
	})
}
