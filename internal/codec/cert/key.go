package cert

import (
	"crypto"
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/rsa"
	"crypto/x509"
	"crypto/x509/pkix"
	"encoding/asn1"
	"math/big"

	"github.com/ProtonMail/go-crypto/brainpool"
	"golang.org/x/crypto/cryptobyte"
	tag "golang.org/x/crypto/cryptobyte/asn1"

	"github.com/tkpers/tkpers/internal/report"
)

// The standard library offers only deprecated access to keys on curves that it does not know.

const scalarSize = 32

// MarshalKey returns a private key as PKCS #8.
func MarshalKey(key crypto.Signer) ([]byte, error) {
	family, err := FamilyOf(key.Public())
	if err != nil {
		return nil, err
	}
	ec, ok := key.(*ecdsa.PrivateKey)
	if !ok {
		return x509.MarshalPKCS8PrivateKey(key)
	}
	return encode(func(b *cryptobyte.Builder) {
		b.AddASN1Int64(0)
		family.addKeyAlgorithm(b)
		b.AddASN1(tag.OCTET_STRING, func(b *cryptobyte.Builder) {
			sequence(b, func(b *cryptobyte.Builder) {
				b.AddASN1Int64(1)
				b.AddASN1OctetString(ec.D.FillBytes(make([]byte, scalarSize))) //nolint:staticcheck // brainpool
				b.AddASN1(explicit(1), func(b *cryptobyte.Builder) { b.AddASN1BitString(publicKeyBits(&ec.PublicKey)) })
			})
		})
	})
}

// ParseKey reads a private key in DER: PKCS #8, SEC 1 or PKCS #1.
func ParseKey(der []byte) (crypto.Signer, error) {
	var pkcs8 struct {
		Version   int
		Algorithm pkix.AlgorithmIdentifier
		Key       []byte
	}
	var family Family
	if decode(der, &pkcs8) == nil {
		var err error
		if family, err = familyNamed(pkcs8.Algorithm); err != nil {
			return nil, err
		}
		der = pkcs8.Key
	}
	var sec1 struct {
		Version int
		Scalar  []byte
		Curve   oid `asn1:"optional,explicit,tag:0"`
	}
	if decode(der, &sec1) == nil {
		if family != E256 && !sec1.Curve.Equal(oidBrainpool) {
			return nil, errKeyKind
		}
		return brainpoolKey(sec1.Scalar)
	}
	key, err := x509.ParsePKCS1PrivateKey(der)
	if err != nil {
		return nil, report.Errorf("not a private key in PKCS #8, SEC 1 or PKCS #1")
	}
	return key, nil
}

func brainpoolKey(scalar []byte) (crypto.Signer, error) {
	curve, d := brainpool.P256r1(), new(big.Int).SetBytes(scalar)
	if d.Sign() == 0 || d.Cmp(curve.Params().N) >= 0 {
		return nil, report.Errorf("the private key is out of its curve's range")
	}
	x, y := curve.ScalarBaseMult(scalar) //nolint:staticcheck // brainpool
	return &ecdsa.PrivateKey{PublicKey: ecdsa.PublicKey{Curve: curve, X: x, Y: y}, D: d}, nil
}

// Matches reports whether key is the private key that the certificate is for.
func (c *Certificate) Matches(key crypto.Signer) bool {
	public, ok := key.Public().(interface{ Equal(crypto.PublicKey) bool })
	return ok && public.Equal(c.PublicKey)
}

func (f Family) addKeyAlgorithm(b *cryptobyte.Builder) {
	if f == E256 {
		addOIDs(b, oidEC, oidBrainpool)
		return
	}
	sequence(b, func(b *cryptobyte.Builder) {
		b.AddASN1ObjectIdentifier(oidRSA)
		b.AddASN1NULL()
	})
}

func familyNamed(a pkix.AlgorithmIdentifier) (Family, error) {
	var curve oid
	switch {
	case a.Algorithm.Equal(oidRSA):
		return R2048, nil
	case a.Algorithm.Equal(oidEC) && decode(a.Parameters.FullBytes, &curve) == nil && curve.Equal(oidBrainpool):
		return E256, nil
	}
	return "", errKeyKind
}

// publicKeyBits returns the subjectPublicKey of a key that has a family.
func publicKeyBits(key crypto.PublicKey) []byte {
	if ec, ok := key.(*ecdsa.PublicKey); ok {
		return elliptic.Marshal(ec.Curve, ec.X, ec.Y) //nolint:staticcheck // brainpool
	}
	return x509.MarshalPKCS1PublicKey(key.(*rsa.PublicKey))
}

func (f Family) parsePublicKey(bits asn1.BitString) (crypto.PublicKey, error) {
	if f == R2048 {
		return x509.ParsePKCS1PublicKey(bits.Bytes)
	}
	x, y := elliptic.Unmarshal(brainpool.P256r1(), bits.Bytes) //nolint:staticcheck // brainpool
	if x == nil {
		return nil, report.Errorf("the public key is not an uncompressed point on brainpoolP256r1")
	}
	return &ecdsa.PublicKey{Curve: brainpool.P256r1(), X: x, Y: y}, nil
}
