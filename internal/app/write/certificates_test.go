package write_test

import (
	"bytes"
	"crypto/rand"
	"crypto/rsa"
	"crypto/x509"
	"crypto/x509/pkix"
	"encoding/asn1"
	"math/big"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/tkpers/tkpers/internal/app/build"
	"github.com/tkpers/tkpers/internal/app/sim"
	"github.com/tkpers/tkpers/internal/app/write"
	"github.com/tkpers/tkpers/internal/batch/journal"
	"github.com/tkpers/tkpers/internal/codec/cert"
	"github.com/tkpers/tkpers/internal/order"
	"github.com/tkpers/tkpers/internal/pki"
	"github.com/tkpers/tkpers/internal/reader/role"
	"github.com/tkpers/tkpers/layout"
	"github.com/tkpers/tkpers/writer/virtual"
)

var autKey = sync.OnceValue(func() *rsa.PrivateKey { return must(rsa.GenerateKey(rand.Reader, 2048)) })

// certified returns the bench's first card with an AUT certificate that crypto/x509 made.
func (b bench) certified(givenName, surname, kvnr string) *virtual.Card {
	template := &x509.Certificate{SerialNumber: big.NewInt(1), Subject: pkix.Name{
		OrganizationalUnit: []string{kvnr},
		ExtraNames: []pkix.AttributeTypeAndValue{
			{Type: asn1.ObjectIdentifier{2, 5, 4, 4}, Value: surname},
			{Type: asn1.ObjectIdentifier{2, 5, 4, 42}, Value: givenName},
		},
	}}
	content := b.cards[0].Content()
	content.Files[layout.AUTR2048] = layout.File{Data: must(x509.CreateCertificate(nil, template, template, autKey().Public(), autKey()))}
	return must(virtual.New(content, must(b.Secrets(b.records[0].ICCSN))))
}

func TestAStrangersCertificateIsAWarning(t *testing.T) {
	b := example(t, order.Options{})
	own := string(b.records[0].KVNR)
	for _, c := range []struct {
		givenName, surname, kvnr string
		warned                   bool
	}{
		{"Jördis von", "Müßig-Probe", own, false},
		{"Jördis", "von Müßig-P.", own, false},
		{"Jördis von", "Müßig-Probe", "Z987654321", true},
		{"JÃ¶rdis", "Müßig-Probe", own, false},
		{"Jörg", "Müßig-Probe", own, true},
		{"Jördis", "Müßig", own, true},
	} {
		card := b.certified(c.givenName, c.surname, c.kvnr)
		before := card.Content().Files[layout.AUTR2048].Data
		events, _ := b.run(t, writing, present(card))
		if e := events[0]; e.Result != journal.Done || strings.Contains(text(e.Warnings), c.surname+", KVNR "+c.kvnr) != c.warned {
			t.Errorf("%+v: got %v with the warnings %q", c, e, e.Warnings)
		}
		if !bytes.Equal(card.Content().Files[layout.AUTR2048].Data, before) {
			t.Errorf("%+v: the certificate has changed", c)
		}
	}
}

func TestARevokedCertificateOfAnotherBatch(t *testing.T) {
	home := t.TempDir()
	path, pkiDir := filepath.Join(home, "order.csv"), filepath.Join(home, "pki")
	made := func(category string) bench {
		if err := os.WriteFile(path, []byte("Kategorie;Vorname;Nachname;Geburtsdatum;Geschlecht;Beginn;Versichertenart;WOP\n"+
			category+";Wim;Widerruf-Probe;01.02.1980;M;01.01.2020;1;72\n"), 0o600); err != nil {
			t.Fatal(err)
		}
		return benchOf(t, build.Options{Order: path, PKI: pkiDir})
	}
	b, good := made("085"), made("")
	card := must(sim.Card(good.Keyring, good.records[0], sim.Options{}))
	withPKI := write.Options{Action: journal.Write, Role: role.Options{PKI: pkiDir}}
	wantResult := func(o write.Options, want journal.Result) {
		t.Helper()
		if events, _ := b.run(t, o, present(card)); events[0].Result != want || !strings.Contains(text(events[0].Notes), "differs from the batch's") {
			t.Errorf("got %#v, want %s with a note", events[0], want)
		}
	}
	wantResult(withPKI, journal.Incomplete)
	serial := must(cert.Parse(card.Content().Files[layout.AUTR2048].Data)).Serial
	must(must(pki.Open(pkiDir)).Revoke(t.Context(), time.Now(), pki.Selection{Serial: serial}))
	wantResult(writing, journal.Incomplete)
	wantResult(withPKI, journal.Done)
}
