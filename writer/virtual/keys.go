package virtual

import (
	"crypto"
	"crypto/ecdsa"
	"crypto/rsa"

	"github.com/tkpers/tkpers/internal/codec/cert"
	"github.com/tkpers/tkpers/internal/codec/cvc"
	"github.com/tkpers/tkpers/internal/report"
)

// curveSize is the length of a number on brainpoolP256r1.
const curveSize = cvc.SignatureSize / 2

// parseKey reads a private key, which must be an RSA-2048 key or else one on brainpoolP256r1.
func parseKey(der []byte, isRSA bool) (crypto.Signer, error) {
	key, err := cert.ParseKey(der)
	if err != nil {
		return nil, err
	}
	want := cert.E256
	if isRSA {
		want = cert.R2048
	}
	family, err := cert.FamilyOf(key.Public())
	if long, ok := key.(*rsa.PrivateKey); err != nil || family != want || ok && long.N.BitLen() != 2048 {
		return nil, report.Errorf("the key is not of the family %s", want)
	}
	return key, nil
}

func isPoint(point []byte) bool {
	_, err := cvc.ParsePoint(point)
	return err == nil
}

func verifyECDSA(point, digest, signature []byte) bool {
	key, err := cvc.ParsePoint(point)
	return err == nil && cvc.Verify(key, [curveSize]byte(digest), signature)
}

// signECDSA takes a key of parseKey.
func signECDSA(key crypto.Signer, digest []byte) ([]byte, error) {
	private, _ := key.(*ecdsa.PrivateKey)
	return cvc.Sign(private, [curveSize]byte(digest))
}

// sharedSecret is ECKAvalue (gemSpec_COS N004.492). The point must have been
// checked to lie on the key's curve.
func sharedSecret(key *ecdsa.PrivateKey, point *ecdsa.PublicKey) []byte {
	x, _ := key.ScalarMult(point.X, point.Y, key.D.Bytes()) //nolint:staticcheck // its successor knows the NIST curves only
	return x.FillBytes(make([]byte, (key.Params().BitSize+7)/8))
}
