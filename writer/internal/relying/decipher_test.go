package relying

import (
	"bytes"
	"crypto/rsa"
	"crypto/x509"
	"fmt"
	"slices"
	"testing"

	"github.com/tkpers/tkpers/internal/app/sim"
	"github.com/tkpers/tkpers/internal/codec/tlv"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/internal/testenv"
	"github.com/tkpers/tkpers/layout"
	"github.com/tkpers/tkpers/writer/apdu"
	"github.com/tkpers/tkpers/writer/internal/exchanges"
	"github.com/tkpers/tkpers/writer/virtual"
)

var oaep = []string{"-pkeyopt", "rsa_padding_mode:oaep", "-pkeyopt", "rsa_oaep_md:sha256"}

// encipherRSA returns the data of PSO DECIPHER. Without options it pads as PKCS #1 1.5 does.
func (k publicKey) encipherRSA(t *testing.T, message []byte, options ...string) []byte {
	return append([]byte{0}, openssl(t, message, append([]string{"pkeyutl", "-encrypt", "-pubin", "-inkey", string(k)}, options...)...)...)
}

func (k publicKey) encipherOAEP(t *testing.T, message []byte) []byte {
	return k.encipherRSA(t, message, oaep...)
}

// encipherELC returns the data of PSO DECIPHER (gemSpec_COS N090.300c).
func (k publicKey) encipherELC(t *testing.T, message []byte) []byte {
	ephemeral, point := newECKey(t, "brainpoolP256r1")
	cipher := newELCCipher(t, ephemeral.derive(t, k))
	cryptogram := cipher.cbc(t, "-e", padded(message))
	return tlv.Encode(0xA6, tlv.Encode(0x06, exchanges.Hex(t, oidBrainpool)), tlv.Encode(0x7F49, tlv.Encode(0x86, point)),
		tlv.Encode(0x86, []byte{2}, cryptogram), tlv.Encode(0x8E, cipher.checksum(t, cryptogram)))
}

// pso returns a PERFORM SECURITY OPERATION with extended length.
func pso(parameters string, data ...[]byte) string {
	all := slices.Concat(data...)
	return fmt.Sprintf("002A %s 00%04X %X 0000", parameters, len(all), all)
}

func (h *host) keyOf(name layout.Name) publicKey {
	return keyOfX509(h.T, h.card.Content().Files[name].Data)
}

// onBothInterfaces runs a test with contacts and in the clear, and without them under PACE.
func onBothInterfaces(t *testing.T, name layout.Name, test func(*host)) {
	t.Run(string(name)+" with contacts", func(t *testing.T) { test(insert(t)) })
	t.Run(string(name)+" under PACE", func(t *testing.T) {
		h := tap(t)
		h.runPACE()
		test(h)
	})
}

// wantOnlyUnderPACE fails if a contactless card takes a command whose data are
// not enciphered, or takes it in the clear. The PIN stays verified in both.
func (h *host) wantOnlyUnderPACE(command string) {
	h.Helper()
	if h.session == nil {
		return
	}
	h.exposed = true
	h.expect(apdu.SecurityStatusNotSatisfied, "%s", command)
	h.session = nil
	h.expect(apdu.SecurityStatusNotSatisfied, "%s", command)
}

var encKeys = []struct {
	name     layout.Name
	choice   string
	encipher func(publicKey, *testing.T, []byte) []byte
}{
	{layout.ENCR2048, "840183 800185", publicKey.encipherOAEP},
	{layout.ENCVR2048, "840187 800185", publicKey.encipherOAEP},
	{layout.ENCE256, "840185 80010B", publicKey.encipherELC},
	{layout.ENCVE256, "84018C 80010B", publicKey.encipherELC},
}

func TestDecipher(t *testing.T) {
	for _, c := range encKeys {
		onBothInterfaces(t, c.name, func(h *host) {
			message := random(32)
			cryptogram := c.encipher(h.keyOf(c.name), h.T, message)
			command := pso("8086", cryptogram)
			h.send(selectESIGN)
			h.expect(apdu.ConditionsNotSatisfied, "%s", command)
			h.send("002241B8 06 %s", c.choice)
			h.expect(apdu.SecurityStatusNotSatisfied, "%s", command)
			h.send(verifyHome)
			if got := h.send("%s", command); !bytes.Equal(got, message) {
				h.Errorf("the card deciphered %X, want %X", got, message)
			}
			for at := 0; at < len(cryptogram); at += 3 {
				damaged := bytes.Clone(cryptogram)
				damaged[at] ^= 1
				h.expect(apdu.WrongData, "%s", pso("8086", damaged))
			}
			h.wantOnlyUnderPACE(command)
		})
	}
}

func TestOnlyG2DeciphersWithPKCS1(t *testing.T) {
	h := insert(t)
	h.send(selectESIGN)
	h.expect(apdu.UnsupportedFunction, "002241B8 06 840183 800181")

	h, message := insertG2(t), random(32)
	h.send(verifyHome)
	h.send(selectESIGN)
	h.send("002241B8 06 840183 800181")
	if got := h.send("%s", pso("8086", h.keyOf(layout.ENCR2048).encipherRSA(t, message))); !bytes.Equal(got, message) {
		t.Errorf("the card deciphered %X, want %X", got, message)
	}
}

func TestTranscipher(t *testing.T) {
	rsaKey := saved(t, openssl(t, nil, "genpkey", "-algorithm", "RSA", "-pkeyopt", "rsa_keygen_bits:2048"))
	public, _ := must(x509.ParsePKIXPublicKey(openssl(t, nil, "pkey", "-in", rsaKey, "-pubout", "-outform", "DER"))).(*rsa.PublicKey)
	toRSA := tlv.Encode(0xA0, []byte{0x80, 1, 0x05}, tlv.Encode(0x7F49, tlv.Encode(0x81, public.N.Bytes()), []byte{0x82, 3, 1, 0, 1}))

	h, message := insert(t), random(32)
	h.send(verifyHome)
	h.send(selectESIGN)
	for choice, cipher := range map[string][]byte{
		"840183 800185": tlv.Encode(0xA6, tlv.Encode(0x86, h.keyOf(layout.ENCR2048).encipherOAEP(t, message))),
		"840185 80010B": h.keyOf(layout.ENCE256).encipherELC(t, message),
	} {
		h.send("002241B8 06 %s", choice)
		answer := h.send("%s", pso("86B8", cipher, toRSA))
		got := openssl(t, answer[1:], append([]string{"pkeyutl", "-decrypt", "-inkey", rsaKey}, oaep...)...)
		if answer[0] != 0 || !bytes.Equal(got, message) {
			t.Errorf("%s to RSA: %X holds %X, want %X", choice, answer, got, message)
		}
		for curve, oid := range map[string]string{
			"brainpoolP256r1": oidBrainpool, "brainpoolP384r1": "2B240303020801010B", "brainpoolP512r1": "2B240303020801010D",
			"prime256v1": "2A8648CE3D030107", "secp384r1": "2B81040022",
		} {
			if got := h.transcipherToCurve(cipher, curve, oid); !bytes.Equal(got, padded(message)) {
				t.Errorf("%s to %s: the answer holds %X, want %X", choice, curve, got, padded(message))
			}
		}
		h.expect(apdu.WrongData, "%s", pso("86B8", cipher))
	}

	const mostForOAEP = 256 - 66
	h.send("002241B8 06 840185 80010B")
	h.expect(apdu.DataTooBig, "%s", pso("86B8", h.keyOf(layout.ENCE256).encipherELC(t, random(mostForOAEP+1)), toRSA))
}

// transcipherToCurve returns the padded message, as a new recipient on a curve finds it.
func (h *host) transcipherToCurve(cipher []byte, curve, oid string) []byte {
	t := h.T
	key, point := newECKey(t, curve)
	oidObject := tlv.Encode(0x06, exchanges.Hex(t, oid))
	answer := h.send("%s", pso("86B8", cipher, tlv.Encode(0xA0, []byte{0x80, 1, 0x0B}, oidObject, tlv.Encode(0x7F49, tlv.Encode(0x86, point)))))

	keys := newELCCipher(t, key.derive(t, keyOfPoint(t, oid, find(t, answer, 0xA6, 0x7F49, 0x86).Value)))
	cryptogram := find(t, answer, 0xA6, 0x86).Value[1:]
	want := tlv.Encode(0xA6, oidObject, find(t, answer, 0xA6, 0x7F49).Raw,
		tlv.Encode(0x86, []byte{2}, cryptogram), tlv.Encode(0x8E, keys.checksum(t, cryptogram)))
	if !bytes.Equal(answer, want) {
		t.Errorf("for %s the card gave\n%X, want\n%X", curve, answer, want)
	}
	return keys.cbc(t, "-d", cryptogram)
}

func TestGematiksImageDeciphers(t *testing.T) {
	image := testenv.Refdata(t, "images/EGK_80276883110000168583_gema5.xml")
	card, _ := must(sim.Make(sim.Options{Image: image}, report.UI{})).(*virtual.Card)
	h, message := &host{T: t, card: card}, random(32)
	h.send(verifyHome)
	h.send(selectESIGN)
	for _, c := range encKeys {
		key := publicKey(saved(t, openssl(t, card.Content().Files[c.name].Data, "x509", "-inform", "DER", "-pubkey", "-noout")))
		h.send("002241B8 06 %s", c.choice)
		if got := h.send("%s", pso("8086", c.encipher(key, t, message))); !bytes.Equal(got, message) {
			t.Errorf("%s: the card deciphered %X, want %X", c.name, got, message)
		}
	}
}
