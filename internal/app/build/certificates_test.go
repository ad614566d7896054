package build

import (
	"bytes"
	"encoding/base64"
	"encoding/pem"
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/tkpers/tkpers/internal/batch"
	"github.com/tkpers/tkpers/internal/codec/cert"
	"github.com/tkpers/tkpers/internal/codec/cvc"
	"github.com/tkpers/tkpers/internal/codec/xades"
	"github.com/tkpers/tkpers/internal/keys"
	"github.com/tkpers/tkpers/internal/pki"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/internal/testenv"
	"github.com/tkpers/tkpers/internal/testenv/cvctest"
	"github.com/tkpers/tkpers/layout"
	"github.com/tkpers/tkpers/layout/nfdm"
)

// TestCertificates builds one batch, since RSA keys take long.
func TestCertificates(t *testing.T) {
	t.Parallel()
	lines := []string{header + ";PLZ;Ort;Kategorie;NFD", person + ";10117;Berlin;;auto"}
	for _, category := range []string{"082", "083", "084", "085"} {
		lines = append(lines, person+";10117;Berlin;"+category+";")
	}
	dir := t.TempDir()
	options := Options{Order: orderFile(t, lines...), Dir: filepath.Join(dir, "batch"), Settings: flags, NoPDF: true, PKI: filepath.Join(dir, "ca"), QES: true}
	options.Settings.KVNRPrefix, options.Settings.Time = "A0106", "2051-01-31T12:00:00Z"
	if result, err := Run(t.Context(), options, report.UI{}); err != nil || len(result.Faults) > 0 || !result.NewPKI {
		t.Fatal(err, result)
	}
	b, p := must(batch.Open(options.Dir)), must(pki.Open(options.PKI))
	for _, record := range recordsOf(b) {
		t.Run("category "+record.Category, func(t *testing.T) {
			wantX509(t, b, p, record)
			wantCVChain(t, b, record)
		})
	}
	t.Run("NFD", func(t *testing.T) { wantSignedNFD(t, options, p, must(nfdm.Parse(nfdm.NFD, cardsOf(b)[0]))) })
}

func wantX509(t *testing.T, b *batch.Batch, p *pki.PKI, record batch.Record) {
	want := map[string]struct{ days, verdict string }{
		"":    {"2051-01-31 until 2056-01-30", ": OK"},
		"082": {"2052-01-01 until 2052-12-31", "error 9 at 0 depth"},
		"083": {"2046-01-01 until 2050-12-31", "error 10 at 0 depth"},
		"084": {"2045-10-01 until 2050-09-30", "error 10 at 0 depth"},
		"085": {"2051-01-31 until 2056-01-30", ": OK"},
	}[record.Category]
	secrets := must(must(b.Keyring(keys.Options{})).Secrets(record.ICCSN))
	for _, family := range cert.Families {
		for _, profile := range cert.CardProfiles {
			name := layout.Name(profile.FileName(family))
			c := must(cert.Parse(record.Files[name]))
			if got := c.Describe().String(); got != "valid from "+want.days {
				t.Errorf("%s is %s", name, got)
			}
			if got := opensslVerify(t, b, c, b.Settings.Time); !strings.Contains(got, want.verdict) {
				t.Errorf("%s: %s", name, got)
			}
			if got := opensslVerify(t, b, c, c.NotBefore); !strings.Contains(got, ": OK") {
				t.Errorf("%s on its first day: %s", name, got)
			}
			if !c.Matches(must(cert.ParseKey(secrets.PrivateKeys[name]))) {
				t.Errorf("%s has another key", name)
			}
			entry := must(p.Lookup(t.Context(), c.Serial))
			if !bytes.Equal(entry.DER, c.Raw) || entry.Revoked.IsZero() == (record.Category == "085") || entry.Revoked.After(time.Now()) {
				t.Errorf("%s is recorded as %s, revoked at %v", name, entry.Name, entry.Revoked)
			}
		}
	}
}

func opensslVerify(t *testing.T, b *batch.Batch, c *cert.Certificate, at time.Time) string {
	cmd := exec.CommandContext(t.Context(), testenv.Program(t, "openssl"), "verify", "-x509_strict", "-attime", fmt.Sprint(at.Unix()), "-CAfile", b.Path(batch.CAFile))
	cmd.Stdin = bytes.NewReader(pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: c.Raw}))
	verdict, _ := cmd.CombinedOutput() // a refusal is a verdict too
	return string(verdict)
}

func wantCVChain(t *testing.T, b *batch.Batch, record batch.Record) {
	root := must(cvc.Parse(must(os.ReadFile(b.Path(batch.CVRootFile)))))
	ca, own := must(cvc.Parse(record.Files[layout.CVCA])), must(cvc.Parse(record.Files[layout.CVCard]))
	key, err := cvctest.VerifyChain(root.Anchor(), b.Settings.Time, ca, own)
	if err != nil || key.Name != cvc.CardName(cvc.EGKKeyID, record.ICCSN) {
		t.Errorf("the chain gives %v, %v", key.Name, err)
	}
	if own.NotBefore.After(time.Now()) || ca.NotBefore.After(time.Now()) {
		t.Errorf("the chain starts on %v and %v", ca.NotBefore, own.NotBefore)
	}
	if anchor := must(must(b.Keyring(keys.Options{})).Secrets(record.ICCSN)).TrustAnchor; !bytes.Equal(anchor.Point, cvc.Point(root.Public)) {
		t.Errorf("the card trusts %X", anchor.Point)
	}
}

func wantSignedNFD(t *testing.T, options Options, p *pki.PKI, signed []byte) {
	if signature := must(xades.Verify(signed)); !bytes.Equal(signature.Certificate, p.Physician.Signing.Raw) {
		t.Error("the signer is not the test physician")
	}
	withNFD := func(xml []byte) Options {
		options.Order, options.Dir = orderFile(t, header+";NFD", person+";nfd.xml"), filepath.Join(t.TempDir(), "batch")
		write(t, filepath.Join(filepath.Dir(options.Order), "nfd.xml"), string(xml))
		return options
	}
	options.Settings.Generation, options.QES = "g2", false
	must(Run(t.Context(), withNFD(signed), report.UI{}))
	card := cardsOf(must(batch.Open(options.Dir)))[0]
	if !bytes.Equal(must(nfdm.Parse(nfdm.NFD, card)), signed) {
		t.Error("a signed NFD was changed")
	}
	if _, has := card.Files[layout.AUTE256]; has || card.Files[layout.AUTR2048].Data == nil {
		t.Error("a G2 card must have RSA certificates, and only those")
	}

	// The noise leaves less room than a signature needs.
	data, noise := dataOf(batch.StateOf(card)), make([]byte, 10_000)
	must(rand.NewChaCha8([32]byte{}).Read(noise))
	large := fmt.Appendf(must(nfdm.Auto(nfdm.NFD, &data, time.Now())), "<!--%s-->", base64.StdEncoding.EncodeToString(noise))
	faults := must(Check(t.Context(), withNFD(large), report.UI{})).Faults
	if len(faults) != 1 || !strings.Contains(faults[0].Cause.String(), "with the physician's signature, the packed document") {
		t.Errorf("with a PKI: %v", faults)
	}
	options.PKI = ""
	if faults := must(Check(t.Context(), options, report.UI{})).Faults; len(faults) > 0 {
		t.Errorf("without a PKI: %v", faults)
	}
}
