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

// recoverKeys returns the two keys under which a signature of the digest is valid
// (SEC 1, 4.1.6), or none if it is not a signature. It passes over an x of r + n,
// which has a chance of about 1 in 2^128.
//
//nolint:staticcheck // as in Point
func recoverKeys(digest [32]byte, signature []byte) (keys []*ecdsa.PublicKey) {
	curve := brainpool.P256r1()
	p, n := curve.Params().P, curve.Params().N
	r, s := new(big.Int).SetBytes(signature[:numberSize]), new(big.Int).SetBytes(signature[numberSize:])

	// The signer's random point R has r as its x, and y² = x³ + ax + b.
	y := new(big.Int).Mul(r, r)
	y.Add(y, curveA).Mul(y, r).Add(y, curveB).Mod(y, p)
	inverse := new(big.Int).ModInverse(r, n)
	if r.Cmp(n) >= 0 || inverse == nil || y.ModSqrt(y, p) == nil {
		return nil
	}

	// The key is (s·R − digest·G) / r.
	timesR := new(big.Int).Mul(s, inverse)
	timesG := new(big.Int).SetBytes(digest[:])
	timesG.Neg(timesG).Mul(timesG, inverse)
	gx, gy := curve.ScalarBaseMult(timesG.Mod(timesG, n).Bytes())
	for _, y := range []*big.Int{y, new(big.Int).Sub(p, y)} {
		rx, ry := curve.ScalarMult(r, y, timesR.Mod(timesR, n).Bytes())
		if x, y := curve.Add(gx, gy, rx, ry); curve.IsOnCurve(x, y) {
			keys = append(keys, &ecdsa.PublicKey{Curve: curve, X: x, Y: y})
		}
	}
	return keys
}

// The coefficients of brainpoolP256r1 (RFC 5639, 3.4), which its package does not give.
var (
	curveA, _ = new(big.Int).SetString("7D5A0975FC2C3057EEF67530417AFFE7FB8055C126DC5C6CE94A4B44F330B5D9", 16)
	curveB, _ = new(big.Int).SetString("26DC5C6CE94A4B44F330B5D9BBD77CBF958416295CF7E1CE6BCCDC18FF8C07B6", 16)
)
