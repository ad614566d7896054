package virtual

import (
	"bytes"
	"crypto/ecdsa"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/tkpers/tkpers/internal/codec/cert"
	"github.com/tkpers/tkpers/internal/codec/cvc"
	"github.com/tkpers/tkpers/layout"
	"github.com/tkpers/tkpers/writer/apdu"
	"github.com/tkpers/tkpers/writer/internal/sm"
)

const chooseSessionKey = "002241A4 06 840109 800154 > 9000"

var cvKey = must(cvc.GenerateKey())

func withCVKey(t *testing.T) *Card {
	s := trustingSecrets()
	s.PrivateKeys = map[layout.Name][]byte{layout.CVCard: must(cert.MarshalKey(cvKey))}
	return newCardWith(t, content(nil), s)
}

func firstStep(name cvc.Name) string { return fmt.Sprintf("10860000 10 7C0E C30C %X 00", string(name)) }
func secondStep(point []byte) string { return fmt.Sprintf("00860000 45 7C43 8541 %X", point) }

// wrapping is a transport that secures each command. An answer without a MAC is passed on as it is.
type wrapping struct {
	card    apdu.Transport
	session *sm.Session
}

func (w wrapping) Transmit(command []byte) ([]byte, error) {
	plain := must(sm.ParseCommand(command))
	plain.Enciphered = true
	response := must(apdu.Exchange(w.card, w.session.WrapCommand(plain)))
	if len(response.Data) > 0 {
		response = must(w.session.UnwrapResponse(response.Data))
	}
	return response.Bytes(), nil
}

// agree runs both steps for the holder of roleName, who claims to have a key.
func agree(t *testing.T, card apdu.Transport, key *ecdsa.PrivateKey) *sm.Session {
	t.Helper()
	talk(t, card, chooseSessionKey)
	cardEphemeral := must(cvc.ParsePoint(data(t, card, firstStep(roleName))[4:]))
	ephemeral := must(cvc.GenerateKey())
	talk(t, card, secondStep(cvc.Point(&ephemeral.PublicKey))+"> 9000")
	return must(sm.NewSession(slices.Concat(sharedSecret(ephemeral, &cvKey.PublicKey), sharedSecret(key, cardEphemeral)), 16))
}

func TestHostsRightsLastAsLongAsTheSessionKey(t *testing.T) {
	const readGVD = "00B08300 00"
	card := withCVKey(t)
	present(t, card, ca, "9000")
	present(t, card, physician, "9000")
	talk(t, card, selectHCA)

	secured := wrapping{card, agree(t, card, physician.key)}
	talk(t, secured, readGVD+"> AABB 9000", holding(layout.Flag(30))+"> 9000", holding(layout.Flag(33))+"> 63CF",
		"00D68300 01 00 > 6982")
	// A second agreement may run in the channel of the first.
	secured = wrapping{card, agree(t, secured, physician.key)}
	talk(t, secured, readGVD+"> AABB 9000")
	talk(t, card, readGVD+"> 6982", holding(0)+"> 63CF")
	talk(t, secured, readGVD+"> 6988")

	// Both steps succeed without the certificate's key, and gain nothing.
	talk(t, wrapping{card, agree(t, card, ca.key)}, readGVD+"> 6988")
	agree(t, card, ca.key)
	talk(t, card, readGVD+"> 6982")

	// The session key does not take the place of PACE.
	card.SetContactless(true)
	present(t, card, ca, "9000")
	present(t, card, physician, "9000")
	talk(t, wrapping{card, agree(t, card, physician.key)}, selectHCA, readGVD+"> 6982")
}

func TestSessionKeyIsRefused(t *testing.T) {
	point := cvc.Point(physician.Public)
	offCurve := bytes.Clone(point)
	offCurve[64] ^= 1
	first, second := firstStep(roleName), secondStep(point)

	card := withCVKey(t)
	talk(t, card, first+"> 6985", "002241A4 06 840109 800100 > 9000", first+"> 6985", "002241A4 06 840109 8001F4 > 6A81",
		chooseSessionKey, first+"> 6A88", firstStep(cvc.CardName(6, number))+"> 6300", second+"> 6985",
		fmt.Sprintf("00880000 18 %X 00 > 6A81", cvc.Token{}), fmt.Sprintf("10860000 0C 7C0A C308 %X 00 > 6A80", string(root.Name)))
	present(t, card, ca, "9000")
	present(t, card, physician, "9000")
	talk(t, card, strings.TrimSuffix(first, "00")+"> 6700")

	// Any fault ends the run, so that even a right second step then fails.
	for _, fault := range []string{
		secondStep(offCurve) + "> 6A80", "00860000 04 7C02 8500 > 6A80", second + "00 > 6700", "10" + second[2:] + "> 6985",
		"00860100" + second[8:] + "> 6A86", selectMF,
	} {
		data(t, card, first)
		talk(t, card, fault, second+"> 6985")
		if card.security.channel != nil {
			t.Errorf("%s has left session keys", fault)
		}
	}

	present(t, card, ca.issue("LATERHOLDER.", 0, 2031, 2032), "9000")
	talk(t, card, first+"> 6983")

	card = trusting(t, layout.G21)
	logIn(t, card, ca, physician)
	talk(t, card, chooseSessionKey, first+"> 6400")
}
