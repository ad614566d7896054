package virtual

import (
	"bytes"
	"crypto"
	"crypto/rsa"
	"crypto/sha256"
	"crypto/x509"
	"encoding/asn1"
	"fmt"
	"math/big"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/tkpers/tkpers/internal/codec/cert"
	"github.com/tkpers/tkpers/internal/codec/cvc"
	"github.com/tkpers/tkpers/internal/testenv"
	"github.com/tkpers/tkpers/internal/testenv/cvctest"
	"github.com/tkpers/tkpers/layout"
	"github.com/tkpers/tkpers/writer/apdu"
	"github.com/tkpers/tkpers/writer/internal/exchanges"
)

var digest = sha256.Sum256([]byte("to be signed"))

// signing returns a card, loaded from its state file, that holds a key and a
// certificate that OpenSSL made.
func signing(t *testing.T, name layout.Name, keyOptions ...string) *Card {
	t.Helper()
	file := filepath.Join(t.TempDir(), "key.pem")
	der := testenv.Run(t, nil, "openssl", append([]string{"req", "-x509", "-subj", "/CN=x", "-outform", "DER", "-nodes", "-keyout", file}, keyOptions...)...)
	s := trustingSecrets()
	s.PrivateKeys = map[layout.Name][]byte{name: testenv.Run(t, nil, "openssl", "pkcs8", "-topk8", "-nocrypt", "-in", file, "-outform", "DER")}
	return reloaded(t, newCardWith(t, content(files{name: {Data: der}}), s), func() {})
}

func data(t *testing.T, card apdu.Transport, command string) []byte {
	t.Helper()
	response := must(card.Transmit(exchanges.Hex(t, command)))
	body, ok := bytes.CutSuffix(response, []byte{0x90, 0x00})
	if !ok {
		t.Fatalf("%s gave %X", command, response)
	}
	return body
}

func TestSignsWithRSA(t *testing.T) {
	card := signing(t, layout.AUTR2048, "-newkey", "rsa:2048")
	public, _ := must(x509.ParseCertificate(card.Content().Files[layout.AUTR2048].Data)).PublicKey.(*rsa.PublicKey)
	pso, internal := fmt.Sprintf("002A9E9A 20 %X 00", digest), fmt.Sprintf("00880000 20 %X 00", digest)
	talk(t, card, "002241B6 06 840182 800105 > 6A88", selectESIGN, pso+"> 6985",
		"002241B6 06 840183 800105 > 6A81", "002241B6 06 840182 800100 > 6A81", "002241B6 06 840186 800102 > 6A81",
		"002241B6 06 840182 800105 > 9000", internal+"> 6985", "002241A4 06 840182 800105 > 9000",
		"00200001"+pinBlock+"> 9000", pso+"> 6982", internal+"> 6982", rightHome,
		"002A9E9A 41"+strings.Repeat("00", 65)+"00 > 6700")
	for _, command := range []string{pso, internal} {
		if err := rsa.VerifyPSS(public, crypto.SHA256, digest[:], data(t, card, command), &rsa.PSSOptions{SaltLength: 32}); err != nil {
			t.Errorf("%s: %v", command, err)
		}
	}
	talk(t, card, "002241B6 06 840182 800102 > 9000", "002241A4 06 840182 800102 > 9000")
	for _, header := range []string{"002A9E9A", "00880000"} {
		signature := data(t, card, fmt.Sprintf("%s 33 3031300D060960864801650304020105000420 %X 00", header, digest))
		if err := rsa.VerifyPKCS1v15(public, crypto.SHA256, digest[:], signature); err != nil {
			t.Errorf("%s: %v", header, err)
		}
	}
	talk(t, card, "002241B6 06 840186 800105 > 9000", pso+"> 6400", selectMF, selectESIGN, pso+"> 6985", internal+"> 6985")
}

func TestSignsWithBrainpool(t *testing.T) {
	card := signing(t, layout.AUTE256, "-newkey", "ec", "-pkeyopt", "ec_paramgen_curve:brainpoolP256r1")
	pso := fmt.Sprintf("002A9E9A 20 %X 00", digest)
	logIn(t, card, ca, ca.issue(roleName, layout.Flag(12), 2022, 2030))
	talk(t, card, selectESIGN, "002241A4 06 840184 800100 > 6A81", "002241B6 06 840184 800100 > 9000", pso+"> 6982",
		"00200001"+pinBlock+"> 9000", "002A9E9A 01 00 00 > 6700")
	rs := data(t, card, pso)
	signature := must(asn1.Marshal([]*big.Int{new(big.Int).SetBytes(rs[:32]), new(big.Int).SetBytes(rs[32:])}))
	t.Chdir(t.TempDir())
	for name, content := range map[string][]byte{"sig": signature, "cert": data(t, card, "00B08400 000000")} {
		if err := os.WriteFile(name, content, 0o600); err != nil {
			t.Fatal(err)
		}
	}
	out := testenv.Run(t, digest[:], "openssl", "pkeyutl", "-verify", "-certin", "-keyform", "DER", "-inkey", "cert", "-sigfile", "sig")
	if !bytes.Contains(out, []byte("Verified Successfully")) {
		t.Errorf("openssl says %s", out)
	}
}

func TestProvesItsOwnCVKey(t *testing.T) {
	s := secrets()
	s.PrivateKeys = map[layout.Name][]byte{layout.CVCard: must(cert.MarshalKey(physician.key))}
	card, token := newCardWith(t, content(nil), s), cvc.Token{1, 2, 3}
	talk(t, card, "002241A4 06 840109 800100 > 9000", selectHCA, fmt.Sprintf("00880000 18 %X 00 > 6A80", cvctest.NewToken([16]byte{}, number)))
	if !cvc.Verify(physician.Public, token.Digest(), data(t, card, fmt.Sprintf("00880000 18 %X 00", token))) {
		t.Error("the signature does not verify")
	}
	s.PrivateKeys[layout.AUTR2048] = s.PrivateKeys[layout.CVCard]
	if _, err := New(content(nil), s); err == nil || !strings.Contains(err.Error(), "PrK.CH.AUT.R2048") {
		t.Errorf("a key of the wrong family: %v", err)
	}
}

func TestQESIsThereOnlyWithItsCertificate(t *testing.T) {
	const selectQES = "00A4040C 06 D27600006601"
	talk(t, newCard(t, nil), selectQES+"> 6A82", "00B209F4 00 > 6A83")
	card := reloaded(t, newCard(t, files{layout.QESR2048: {Data: []byte{0x30, 0}}}), func() {})
	talk(t, card, "00B204F4 00 > 6108 4F06 D27600006601 9000", selectQES+"> 9000",
		"00B09000 00 > 3000 9000", "00D69000 01 00 > 6982", "00A4020C 02 C006 > 6A82")
	if _, ok := card.Content().Files[layout.QESE256]; ok {
		t.Error("the card has a file that it was not given")
	}
}
