package cvc

import (
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/rand"
	"math/big"

	"github.com/ProtonMail/go-crypto/brainpool"

	"github.com/tkpers/tkpers/internal/report"
)

// SignatureSize is the length of a signature: r and s, each padded on the left.
const SignatureSize = 2 * numberSize

const numberSize = 32

// GenerateKey returns a new key on brainpoolP256r1.
func GenerateKey() (*ecdsa.PrivateKey, error) {
	return ecdsa.GenerateKey(brainpool.P256r1(), rand.Reader)
}

// Point returns a key's uncompressed point.
func Point(key *ecdsa.PublicKey) []byte {
	return elliptic.Marshal(key.Curve, key.X, key.Y) //nolint:staticcheck // its successor knows the NIST curves only
}

// ParsePoint reads an uncompressed point on brainpoolP256r1.
func ParsePoint(point []byte) (*ecdsa.PublicKey, error) {
	x, y := elliptic.Unmarshal(brainpool.P256r1(), point) //nolint:staticcheck // as in Point
	if x == nil {
		return nil, report.Errorf("the key is not an uncompressed point on brainpoolP256r1")
	}
	return &ecdsa.PublicKey{Curve: brainpool.P256r1(), X: x, Y: y}, nil
}

// Sign returns r and s for a digest.
func Sign(key *ecdsa.PrivateKey, digest [32]byte) ([]byte, error) {
	if key.Params().Name != brainpool.P256r1().Params().Name {
		return nil, report.Errorf("the key is not on brainpoolP256r1")
	}
	r, s, err := ecdsa.Sign(rand.Reader, key, digest[:])
	if err != nil {
		return nil, err
	}
	signature := make([]byte, SignatureSize)
	r.FillBytes(signature[:numberSize])
	s.FillBytes(signature[numberSize:])
	return signature, nil
}

// Verify reports whether key has signed the digest. The signature is r followed by s.
func Verify(key *ecdsa.PublicKey, digest [32]byte, signature []byte) bool {
	if len(signature) != SignatureSize {
		return false
	}
	r, s := new(big.Int).SetBytes(signature[:numberSize]), new(big.Int).SetBytes(signature[numberSize:])
	return ecdsa.Verify(key, digest[:], r, s)
}
