package relying

import (
	"bytes"
	"crypto/ecdsa"
	"encoding/asn1"
	"encoding/pem"
	"fmt"
	"math/big"
	"os"
	"slices"
	"testing"

	"github.com/tkpers/tkpers/internal/batch"
	"github.com/tkpers/tkpers/internal/codec/cert"
	"github.com/tkpers/tkpers/internal/codec/tlv"
	"github.com/tkpers/tkpers/internal/testenv"
	"github.com/tkpers/tkpers/writer/internal/exchanges"
)

// oidBrainpool is that of brainpoolP256r1.
const oidBrainpool = "2B2403030208010107"

func openssl(t *testing.T, stdin []byte, args ...string) []byte {
	t.Helper()
	return testenv.Run(t, stdin, "openssl", args...)
}

// saved returns the path of a new file.
func saved(t *testing.T, content []byte) string {
	file := must(os.CreateTemp(t.TempDir(), ""))
	must(file.Write(content))
	if err := file.Close(); err != nil {
		t.Fatal(err)
	}
	return file.Name()
}

// find returns the object at the end of a path of tags.
func find(t *testing.T, data []byte, path ...uint32) (found tlv.Object) {
	t.Helper()
	for _, tag := range path {
		objects, err := tlv.Split(data)
		i := slices.IndexFunc(objects, func(o tlv.Object) bool { return o.Tag == tag })
		if i < 0 {
			t.Fatalf("%X has no object %X: %v", data, tag, err)
		}
		found, data = objects[i], objects[i].Value
	}
	return found
}

// A publicKey is the path of a key's file, and so is a privateKey.
type (
	publicKey  string
	privateKey string
)

func keyOfPoint(t *testing.T, curve string, point []byte) publicKey {
	algorithm := tlv.Encode(0x30, exchanges.Hex(t, "06072A8648CE3D0201"), tlv.Encode(0x06, exchanges.Hex(t, curve)))
	der := tlv.Encode(0x30, algorithm, tlv.Encode(0x03, []byte{0}, point))
	return publicKey(saved(t, pem.EncodeToMemory(&pem.Block{Type: "PUBLIC KEY", Bytes: der})))
}

// keyOfX509 returns the key of a certificate that verifies under the batch's CAs.
func keyOfX509(t *testing.T, der []byte) publicKey {
	t.Helper()
	certificate := pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: der})
	openssl(t, certificate, "verify", "-CAfile", built().batch.Path(batch.CAFile))
	return publicKey(saved(t, openssl(t, certificate, "x509", "-pubkey", "-noout")))
}

// keyOfCVC returns the key of the last CV certificate. Each must be signed by
// the one before it, and the first by the PKI's root.
func keyOfCVC(t *testing.T, chain ...[]byte) publicKey {
	t.Helper()
	keyIn := func(certificate []byte) publicKey {
		return keyOfPoint(t, oidBrainpool, find(t, certificate, 0x7F21, 0x7F4E, 0x7F49, 0x86).Value)
	}
	key := keyIn(built().pki.CVRoot.Raw)
	for _, certificate := range chain {
		key.verifyECDSA(t, sha256Of(t, find(t, certificate, 0x7F21, 0x7F4E).Raw), find(t, certificate, 0x7F21, 0x5F37).Value)
		key = keyIn(certificate)
	}
	return key
}

func sha256Of(t *testing.T, parts ...[]byte) []byte {
	return openssl(t, slices.Concat(parts...), "dgst", "-sha256", "-binary")
}

func (k publicKey) verify(t *testing.T, digest, signature []byte, options ...string) {
	t.Helper()
	args := []string{"pkeyutl", "-verify", "-pubin", "-inkey", string(k), "-sigfile", saved(t, signature)}
	if out := openssl(t, digest, append(args, options...)...); !bytes.Contains(out, []byte("Verified Successfully")) {
		t.Fatalf("openssl says %s", out)
	}
}

// verifyECDSA takes a card's signature, which is r followed by s.
func (k publicKey) verifyECDSA(t *testing.T, digest, rs []byte) {
	t.Helper()
	if len(rs) != 64 {
		t.Fatalf("the signature has %d bytes, want 64", len(rs))
	}
	k.verify(t, digest, must(asn1.Marshal([]*big.Int{new(big.Int).SetBytes(rs[:32]), new(big.Int).SetBytes(rs[32:])})))
}

func (k publicKey) verifyPSS(t *testing.T, digest, signature []byte) {
	t.Helper()
	k.verify(t, digest, signature, "-pkeyopt", "digest:sha256", "-pkeyopt", "rsa_padding_mode:pss", "-pkeyopt", "rsa_pss_saltlen:32")
}

// roleDigest is what a CV key signs for a token: the token and 00, as a number of 32 bytes.
func roleDigest(token []byte) []byte { return slices.Concat(make([]byte, 7), token, []byte{0}) }

func savedKey(t *testing.T, key *ecdsa.PrivateKey) privateKey {
	return privateKey(saved(t, pem.EncodeToMemory(&pem.Block{Type: "PRIVATE KEY", Bytes: must(cert.MarshalKey(key))})))
}

// newECKey makes a key on a curve, by OpenSSL's name for it.
func newECKey(t *testing.T, curve string) (key privateKey, point []byte) {
	key = privateKey(saved(t, openssl(t, nil, "genpkey", "-algorithm", "EC", "-pkeyopt", "ec_paramgen_curve:"+curve)))
	return key, find(t, openssl(t, nil, "pkey", "-in", string(key), "-pubout", "-outform", "DER"), 0x30, 0x03).Value[1:]
}

// sign returns r followed by s.
func (k privateKey) sign(t *testing.T, digest []byte) []byte {
	var rs []*big.Int
	must(asn1.Unmarshal(openssl(t, digest, "pkeyutl", "-sign", "-inkey", string(k)), &rs))
	return slices.Concat(rs[0].FillBytes(make([]byte, 32)), rs[1].FillBytes(make([]byte, 32)))
}

// derive is ECDH.
func (k privateKey) derive(t *testing.T, peer publicKey) []byte {
	return openssl(t, nil, "pkeyutl", "-derive", "-inkey", string(k), "-peerkey", string(peer))
}

// elcCipher is the symmetric part of ELC_ENC and ELC_DEC (gemSpec_COS N004.500). Its values are in hex.
type elcCipher struct{ enc, mac, iv string }

func newELCCipher(t *testing.T, secret []byte) elcCipher {
	derive := func(purpose byte) string { return fmt.Sprintf("%X", sha256Of(t, secret, []byte{0, 0, 0, purpose})) }
	c := elcCipher{enc: derive(1), mac: derive(2)}
	c.iv = fmt.Sprintf("%X", openssl(t, make([]byte, 16), "enc", "-aes-256-ecb", "-nopad", "-K", c.enc))
	return c
}

// cbc takes -e or -d.
func (c elcCipher) cbc(t *testing.T, direction string, blocks []byte) []byte {
	return openssl(t, blocks, "enc", direction, "-aes-256-cbc", "-nopad", "-K", c.enc, "-iv", c.iv)
}

func (c elcCipher) checksum(t *testing.T, cryptogram []byte) []byte {
	return openssl(t, padded(cryptogram), "mac", "-binary", "-cipher", "AES-256-CBC", "-macopt", "hexkey:"+c.mac, "CMAC")[:8]
}

func padded(b []byte) []byte { return slices.Concat(b, []byte{0x80}, make([]byte, 15-len(b)%16)) }
