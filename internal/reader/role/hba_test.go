package role

import (
	"errors"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/tkpers/tkpers/internal/codec/cert"
	"github.com/tkpers/tkpers/internal/codec/cvc"
	"github.com/tkpers/tkpers/internal/reader"
	"github.com/tkpers/tkpers/layout"
	"github.com/tkpers/tkpers/writer"
	"github.com/tkpers/tkpers/writer/apdu"
	"github.com/tkpers/tkpers/writer/virtual"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// hbaReader holds a card, and counts the PINs that it is sent.
type hbaReader struct {
	*virtual.HBA
	pins int
}

func (r *hbaReader) Transmit(command []byte) ([]byte, error) {
	if command[0] == 0 && command[1] == apdu.InsVerify {
		r.pins++
	}
	return r.HBA.Transmit(command)
}

func (r *hbaReader) Close() error {
	r.Reset()
	return nil
}

func (r *hbaReader) role(pin string) *hba {
	return &hba{connect: func() (reader.Card, error) { return r, nil }, pin: pin}
}

func newContent(flags uint64, from time.Time) virtual.HBAContent {
	caKey, key, until := must(cvc.GenerateKey()), must(cvc.GenerateKey()), time.Now().AddDate(1, 0, 0)
	name := cvc.CAName([5]byte([]byte("DETST")), 1, 2025)
	ca := cvc.Template{Name: name, Public: &caKey.PublicKey, Flags: cvc.PhysicianCAFlags, NotBefore: from, NotAfter: until}
	own := cvc.Template{Name: cvc.CardName(cvc.RoleKeyID, [10]byte{0x80, 0x27, 0x68, 0x81}), Public: &key.PublicKey, Flags: flags, NotBefore: from, NotAfter: until}
	return virtual.HBAContent{
		CA: must(cvc.Issue(ca, name, caKey)).Raw, Role: must(cvc.Issue(own, name, caKey)).Raw,
		Key: must(cert.MarshalKey(key)), PIN: layout.TestPIN,
	}
}

func TestReadersShareAnHBA(t *testing.T) {
	content := newContent(cvc.PhysicianFlags, time.Now())
	r := &hbaReader{HBA: must(virtual.NewHBA(content))}
	h := r.role(layout.TestPIN)
	var readers sync.WaitGroup
	for i := range byte(8) {
		readers.Go(func() {
			token := cvc.Token{i}
			if signature, err := h.Sign(token[:]); err != nil || !cvc.Verify(must(cvc.Parse(content.Role)).Public, token.Digest(), signature) {
				t.Errorf("reader %d got %X, %v", i, signature, err)
			}
		})
	}
	readers.Wait()
	if r.pins != 1 {
		t.Errorf("%d PINs were sent", r.pins)
	}
}

func TestThePINGoesOnlyToTheSameHBAUntilItIsRefused(t *testing.T) {
	content, token := newContent(cvc.PhysicianFlags, time.Now()), make([]byte, len(cvc.Token{}))
	r := &hbaReader{HBA: must(virtual.NewHBA(content))}
	h := r.role(layout.TestPIN)
	must(h.Sign(token))

	r.Reset()
	if _, err := h.Sign(token); err != nil || r.pins != 2 {
		t.Fatalf("after a reset: %v, %d PINs", err, r.pins)
	}

	r.HBA = must(virtual.NewHBA(newContent(cvc.PhysicianFlags, time.Now())))
	if _, err := h.Sign(token); err == nil || !strings.Contains(err.Error(), "another card") || r.pins != 2 || h.err() != nil {
		t.Fatalf("another HBA: %v, %d PINs", err, r.pins)
	}

	content.PIN = "654321"
	r.HBA = must(virtual.NewHBA(content))
	for range 3 {
		if _, err := h.Sign(token); !errors.Is(err, writer.ErrWrongPIN) || !errors.Is(h.err(), writer.ErrWrongPIN) || r.pins != 3 {
			t.Fatalf("a changed PIN: %v, %d PINs", err, r.pins)
		}
	}
}

func TestACardOfNoUseGetsNoPIN(t *testing.T) {
	transport := newContent(cvc.PhysicianFlags, time.Now())
	transport.TransportPIN = true
	for want, content := range map[string]virtual.HBAContent{
		"grants no rights":    newContent(0, time.Now()),
		"dated in the future": newContent(cvc.PhysicianFlags, time.Now().AddDate(0, 0, 2)),
		"transport PIN":       transport,
	} {
		r := &hbaReader{HBA: must(virtual.NewHBA(content))}
		if err := r.role(layout.TestPIN).attach(); err == nil || !strings.Contains(err.Error(), want) || r.pins > 0 {
			t.Errorf("got %v after %d PINs, want %q", err, r.pins, want)
		}
	}
}
