package virtual

import (
	"fmt"
	"strings"
	"testing"

	"github.com/tkpers/tkpers/internal/codec/cvc"
	"github.com/tkpers/tkpers/internal/codec/tlv"
	"github.com/tkpers/tkpers/layout"
	"github.com/tkpers/tkpers/writer/apdu"
	"github.com/tkpers/tkpers/writer/internal/exchanges"
	"github.com/tkpers/tkpers/writer/internal/sm"
)

const listKeys = "80CA0100 000000"

func (h holder) anchor() layout.TrustAnchor {
	return layout.TrustAnchor{Name: [8]byte([]byte(h.Name)), Point: cvc.Point(h.Public), Flags: cvc.AnchorFlags, Expires: h.NotAfter}
}

func TestListPublicKey(t *testing.T) {
	issuer := func(name cvc.Name) string { return fmt.Sprintf("E015 4F07 D2760001448000 B60A 8308 %X", string(name)) }
	anchors := issuer(root.Name) + issuer("\x00\x00\x00\x00\x00\x00\x00\x13")
	card := trusting(t, layout.G21)
	talk(t, card, listKeys+">"+anchors+"9000", "80CA0100 00 > 6700", "80CA0101 000000 > 6A86")
	for _, h := range []holder{root, ca, physician} {
		present(t, card, h, "9000")
	}
	talk(t, card, selectHCA, fmt.Sprintf("%s > %s E019 4F07 D2760001448000 A40E 830C %X %s 9000", listKeys, anchors, roleName, issuer(ca.Name)))
	card.SetContactless(true)
	talk(t, card, listKeys+">"+anchors+"9000")
}

func TestListPublicKeyKeepsWithinTheBuffer(t *testing.T) {
	const entrySize = 23
	card := trusting(t, layout.G21)
	card.buffers.SecuredResponse = sm.ResponseSize(3*entrySize, false)
	for i, want := range []apdu.Status{apdu.OK, 0x6200} {
		if err := card.AddTrustAnchor(holder{}.issue(cvc.Name(fmt.Sprint("ANOTHER", i)), cvc.RootFlags, 2020, 2040).anchor()); err != nil {
			t.Fatal(err)
		}
		got := must(apdu.ParseResponse(must(card.Transmit(exchanges.Hex(t, listKeys)))))
		if entries := len(must(tlv.Split(got.Data))); got.Status != want || entries != 3 {
			t.Errorf("%d keys gave %d entries and %v, want 3 and %v", 3+i, entries, got.Status, want)
		}
	}
}

func TestFurtherTrustAnchor(t *testing.T) {
	card := newCard(t, nil)
	talk(t, card, chooseIssuer(root.Name)+"> 6A88")
	for range 2 {
		if err := card.AddTrustAnchor(root.anchor()); err != nil {
			t.Fatal(err)
		}
	}
	card.Reset()
	logIn(t, card, ca, physician)

	namesake, offCurve := root.anchor(), ca.anchor()
	namesake.Point, offCurve.Point = offCurve.Point, offCurve.Point[1:]
	for want, anchor := range map[string]layout.TrustAnchor{"another trust anchor": namesake, "not a point": offCurve} {
		if err := card.AddTrustAnchor(anchor); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestNoAdministratorsCertificateVerifies(t *testing.T) {
	impostor := holder{}.issue("\x00\x00\x00\x00\x00\x00\x00\x13", cvc.RootFlags, 2020, 2040)
	present(t, trusting(t, layout.G21), impostor.issue(roleName, 0, 2022, 2030), "6A80")
}
