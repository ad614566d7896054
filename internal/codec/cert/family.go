// Package cert makes, reads and checks the X.509 certificates of test cards and their CAs
// (gemSpec_PKI). It has its own encoder and parser for both RSA and brainpool keys, since
// crypto/x509 refuses brainpool keys.
package cert

import (
	"crypto"
	"crypto/ecdsa"
	"crypto/rand"
	"crypto/rsa"
	"crypto/sha256"
	"encoding/asn1"

	"github.com/ProtonMail/go-crypto/brainpool"
	"golang.org/x/crypto/cryptobyte"

	"github.com/tkpers/tkpers/internal/report"
)

// Family is a kind of key with its signature algorithm, named as in the card's files.
type Family string

// The families. A certificate is signed with a key of its own family.
const (
	R2048 Family = "R2048" // RSA with sha256WithRSAEncryption
	E256  Family = "E256"  // brainpoolP256r1 with ecdsa-with-SHA256
)

// Families lists both families.
var Families = []Family{R2048, E256}

const rsaBits = 2048

// ErrSignature means that a signature was not made with the key over the message.
var ErrSignature = report.Errorf("the signature does not verify")

var errKeyKind = report.Errorf("the key is neither RSA nor on the curve brainpoolP256r1")

// FamilyOf returns a public key's family. RSA keys of every length count as
// R2048, so that an existing CA may have a longer one.
func FamilyOf(key crypto.PublicKey) (Family, error) {
	switch key := key.(type) {
	case *rsa.PublicKey:
		return R2048, nil
	case *ecdsa.PublicKey:
		if key.Curve == brainpool.P256r1() {
			return E256, nil
		}
	}
	return "", errKeyKind
}

// GenerateKey returns a new *rsa.PrivateKey or *ecdsa.PrivateKey.
func (f Family) GenerateKey() (crypto.Signer, error) {
	if f == R2048 {
		return rsa.GenerateKey(rand.Reader, rsaBits)
	}
	return ecdsa.GenerateKey(brainpool.P256r1(), rand.Reader)
}

// SignatureOID names the algorithm of Sign.
func (f Family) SignatureOID() asn1.ObjectIdentifier {
	if f == R2048 {
		return oidSHA256WithRSA
	}
	return oidECDSAWithSHA256
}

// AddSignatureAlgorithm appends the AlgorithmIdentifier of Sign.
func (f Family) AddSignatureAlgorithm(b *cryptobyte.Builder) {
	sequence(b, func(b *cryptobyte.Builder) {
		b.AddASN1ObjectIdentifier(f.SignatureOID())
		if f == R2048 {
			b.AddASN1NULL()
		}
	})
}

// Sign signs the SHA-256 of a message as certificates and OCSP responses are
// signed: with PKCS #1 v1.5, or with ECDSA as a DER pair.
func Sign(key crypto.Signer, message []byte) ([]byte, error) {
	digest := sha256.Sum256(message)
	return key.Sign(rand.Reader, digest[:], crypto.SHA256)
}

// Verify checks a signature of Sign.
func Verify(key crypto.PublicKey, message, signature []byte) error {
	digest := sha256.Sum256(message)
	var good bool
	switch key := key.(type) {
	case *rsa.PublicKey:
		good = rsa.VerifyPKCS1v15(key, crypto.SHA256, digest[:], signature) == nil
	case *ecdsa.PublicKey:
		good = ecdsa.VerifyASN1(key, digest[:], signature)
	default:
		return errKeyKind
	}
	if !good {
		return ErrSignature
	}
	return nil
}

// CheckSignatureFrom returns an error unless issuer has signed c. It does not look at dates.
func (c *Certificate) CheckSignatureFrom(issuer *Certificate) error {
	switch {
	case !issuer.IsCA:
		return report.Errorf("%q is not a CA", issuer.Subject.CommonName())
	case string(c.RawIssuer) != string(issuer.RawSubject):
		return report.Errorf("the issuer is %q, not %q", c.Issuer, issuer.Subject)
	case !c.algorithm.Equal(issuer.Family.SignatureOID()):
		return report.Errorf("the signature algorithm is %s, not %s", c.algorithm, issuer.Family.SignatureOID())
	}
	return Verify(issuer.PublicKey, c.signed, c.signature)
}
