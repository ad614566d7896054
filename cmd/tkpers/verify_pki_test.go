package main

import (
	"net"
	"os"
	"path/filepath"
	"regexp"
	"testing"

	"github.com/tkpers/tkpers/internal/pki"
	"github.com/tkpers/tkpers/internal/pki/ocsp"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/internal/testenv/pcscd"
)

func TestVerifyCertificates(t *testing.T) {
	t.Parallel()
	pcscd.Run(t, func(t *testing.T, d *pcscd.Daemon) {
		const good, expired, revoked = "80276881230000000001", "80276881230000000002", "80276881230000000003"
		dir := t.TempDir()
		order, batch, folder, images := filepath.Join(dir, "order.csv"), filepath.Join(dir, "batch"), filepath.Join(dir, "pki"), filepath.Join(dir, "images")
		check := func(err error) {
			t.Helper()
			if err != nil {
				t.Fatal(err)
			}
		}
		verify := func(status int, args []string, lines ...string) {
			t.Helper()
			stdout, _ := tkpers(t, status, append([]string{"verify"}, args...)...)
			for _, line := range lines {
				if !regexp.MustCompile("(?m)^" + line).MatchString(stdout) {
					t.Errorf("verify %q: no line %q in\n%s", args, line, stdout)
				}
			}
		}
		image := func(iccsn string, more ...string) []string {
			return append([]string{"--image", filepath.Join(images, iccsn+".xml")}, more...)
		}

		listener, err := new(net.ListenConfig).Listen(t.Context(), "tcp", "127.0.0.1:0")
		check(err)
		const person = ",Ada,Probe,19800101,W,Weg,1,80331,München,20000101,1,71,"
		check(os.WriteFile(order, []byte("Kategorie,Vorname,Nachname,Geburtsdatum,Geschlecht,Strasse,Hausnummer,PLZ,Ort,Beginn,Versichertenart,WOP,NFD,DPE\n"+
			person+"auto,auto\n084"+person+",\n085"+person+",\n"), 0o600))
		tkpers(t, exitOK, "build", order, "-o", batch, "--no-pdf", "--pki", folder, "--qes", "--ocsp-url", "http://"+listener.Addr().String(),
			"--issuer-id", "00123", "--ik", "109500969", "--issuer-name", "Testkasse", "--kvnr-prefix", "A0101")
		tkpers(t, exitOK, "export", batch, "--as", "cardimage", "-o", images)
		authority, err := pki.Open(folder)
		check(err)
		go func() { _ = ocsp.NewResponder(authority, func(report.Message, bool) {}).Serve(t.Context(), listener) }() // until the test ends

		startSim(t, d.Readers[0], batch, "--iccsn", good)
		verify(exitOK, nil, "cert-profile .* pass +certificates: 6; AUTN", "cv-chain .* pass .*not at hand")
		verify(exitOK, []string{"--batch", batch}, "state .* note .*not checked: NFD, DPE", "batch-certificates +pass .* 12$")
		verify(exitOK, []string{"--batch", batch, "--pki", folder, "--ocsp"},
			"state .* pass", "role .* pass", "nfd-dpe .* pass .*NFD and DPE", "nfd-dpe-schema .* pass .*NFD, DPE", `nfd-signature .* pass +signed by "[^"]*"$`,
			"cert-issuer .* pass", "cv-chain .* pass .*by the root", "ocsp .* pass .*QES.E256: good$")

		verify(exitOK, image(expired, "--batch", batch, "--ocsp"), "cert-validity .* note +expired", "certificate .* pass .*-09-30$")
		verify(exitOK, image(revoked, "--batch", batch), "certificate .* not checked .*--ocsp")
		verify(exitOK, image(revoked, "--batch", batch, "--ocsp"), "certificate .* pass .*revoked", "ocsp .* pass .*revoked")
		tkpers(t, exitOK, "pki", "revoke", folder, good)
		verify(exitFault, image(good, "--ocsp"), "ocsp .* fail .*revoked")
	})
}
