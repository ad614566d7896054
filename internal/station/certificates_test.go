package station_test

import (
	"bytes"
	"crypto/rand"
	"crypto/rsa"
	"crypto/x509"
	"crypto/x509/pkix"
	"encoding/asn1"
	"math/big"
	"strings"
	"sync"
	"testing"

	"github.com/tkpers/tkpers/internal/journal"
	"github.com/tkpers/tkpers/internal/order"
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
	b := example(t, order.Flags{})
	own := string(b.records[0].KVNR)
	for _, c := range []struct {
		givenName, surname, kvnr string
		warned                   bool
	}{
		{"Jördis von", "Müßig-Probe", own, false},
		{"Jördis", "von Müßig-P.", own, false},
		{"Jördis von", "Müßig-Probe", "Z987654321", true},
		{"Jörg", "Müßig-Probe", own, true},
		{"Jördis", "Müßig", own, true},
	} {
		card := b.certified(c.givenName, c.surname, c.kvnr)
		before := card.Content().Files[layout.AUTR2048].Data
		events, _ := b.run(t, write, present(card))
		if e := events[0]; e.Result != journal.Done || strings.Contains(strings.Join(e.Warnings, ""), c.surname+", KVNR "+c.kvnr) != c.warned {
			t.Errorf("%+v: got %v with the warnings %q", c, e, e.Warnings)
		}
		if !bytes.Equal(card.Content().Files[layout.AUTR2048].Data, before) {
			t.Errorf("%+v: the certificate has changed", c)
		}
	}
}

func TestCommandCount(t *testing.T) {
	b := example(t, order.Flags{})
	card := &presented{Card: b.certified("Jördis", "Müßig-Probe", "Z987654321")}
	events, _ := b.run(t, write, stack{card})
	sent := -card.pullAt
	if t.Logf("%d commands", sent); sent > 25 || len(events[0].Written) != 4 || len(events[0].Warnings) != 1 || !b.HasBackup(events[0].ICCSN) {
		t.Errorf("%d commands for %#v", sent, events[0])
	}
}
