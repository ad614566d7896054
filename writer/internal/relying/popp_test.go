package relying

import (
	"fmt"
	"slices"
	"testing"

	"github.com/tkpers/tkpers/layout"
	"github.com/tkpers/tkpers/writer/apdu"
	"github.com/tkpers/tkpers/writer/internal/sm"
)

const serviceName = "\x00\x0A\x80\x27\x60\x01\x01\x16\x99\x90\x21\x01"

// beginPoPP is how both scenarios begin.
func (h *host) beginPoPP() {
	h.Helper()
	h.send("00A4040C 07 D2760001448000")
	versions := h.read(layout.Version2, "00B09100 00")
	coding, objectSystem := find(h.T, versions, 0xEF, 0xC0).Value, find(h.T, versions, 0xEF, 0xC1).Value
	accepted := []string{"040400", "040401", "040500", "040501", "040502", "040600", "040700"}
	if fmt.Sprintf("%X", coding) != "020000" || !slices.Contains(accepted, fmt.Sprintf("%X", objectSystem)) {
		h.Fatalf("PoPP refuses a card with the versions %X", versions)
	}
}

// agreeWithService runs the contact scenario up to the session keys, and
// returns them with the number of certificates that the card had to import.
func (h *host) agreeWithService(service stranger) (session *sm.Session, imported int) {
	h.Helper()
	t := h.T
	h.beginPoPP()
	cardKey := keyOfCVC(t, h.read(layout.CVCA, "00B08700 00"), h.read(layout.CVCard, "00B08600 00"))
	missing := lacking(h.send("80CA0100 000000"), service.root, service.ca, service.own)
	h.send("002241A4 06 840109 800154")
	h.present(missing...)

	answer := h.send("10860000 10 7C0E C30C %X 00", serviceName)
	if fmt.Sprintf("%X", answer[:4]) != "7C438541" {
		t.Fatalf("the first step gave %X", answer)
	}
	ephemeral, point := newECKey(t, "brainpoolP256r1")
	if answer := h.send("00860000 45 7C43 8541 %X", point); len(answer) > 0 {
		t.Fatalf("the second step gave %X", answer)
	}
	k1 := ephemeral.derive(t, cardKey)
	k2 := savedKey(t, service.own.key).derive(t, keyOfPoint(t, oidBrainpool, answer[4:]))
	return must(sm.NewSession(slices.Concat(k1, k2), 16)), len(missing)
}

func (h *host) readAUT() {
	h.Helper()
	h.send(selectESIGN)
	keyOfX509(h.T, h.read(layout.AUTE256, "00B08400 000000"))
}

func TestPoPPWithContacts(t *testing.T) {
	service := newStranger(serviceName, 0)
	agree := func(h *host, wantImported int) *sm.Session {
		session, imported := h.agreeWithService(service)
		if imported != wantImported {
			h.Errorf("the card lacked %d certificates, want %d", imported, wantImported)
		}
		return session
	}
	t.Run("over a cross certificate, and secured", func(t *testing.T) {
		h := insert(t)
		h.session = agree(h, 3)
		h.readAUT()
	})
	t.Run("with a second anchor, and in the clear as the sample server does", func(t *testing.T) {
		h := insert(t)
		if err := h.card.AddTrustAnchor(service.anchor()); err != nil {
			t.Fatal(err)
		}
		agree(h, 2)
		h.readAUT()
		h.session = agree(h, 0)
		h.readAUT()
	})
}

func TestPoPPWithoutContacts(t *testing.T) {
	h := tap(t)
	h.expect(apdu.SecurityStatusNotSatisfied, "00B08700 00") // this tells the client the interface
	h.runPACE()
	h.beginPoPP()
	cardKey := keyOfCVC(t, h.read(layout.CVCA, "00B08700 00"), h.read(layout.CVCard, "00B08600 00"))
	h.send(selectESIGN)
	h.send("002241A4 06 840109 800100")
	keyOfX509(t, h.read(layout.AUTE256, "00B08400 000000"))
	h.proveCVKey(cardKey)
}
