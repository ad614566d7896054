package cert

import (
	"crypto"
	"crypto/x509"
	"crypto/x509/pkix"
	"encoding/asn1"
	"math/big"
	"time"

	"github.com/tkpers/tkpers/internal/report"
)

// Certificate is a parsed X.509 certificate.
type Certificate struct {
	Raw                   []byte // the whole certificate in DER
	RawIssuer, RawSubject []byte
	Serial                *big.Int
	Issuer, Subject       Name
	Validity
	Family        Family
	PublicKey     crypto.PublicKey // *rsa.PublicKey or *ecdsa.PublicKey
	PublicKeyBits []byte           // subjectPublicKey, which key identifiers and OCSP hash

	KeyID, AuthorityKeyID []byte
	IsCA                  bool
	Usage                 x509.KeyUsage
	OCSP                  string // the responder's URL, if it names one

	version           int
	extensions        []pkix.Extension
	policies          []oid
	purposes          []oid
	statements        []oid
	professions       []oid
	algorithm         oid
	signed, signature []byte
}

// Validity is a period that includes both of its ends.
type Validity struct{ NotBefore, NotAfter time.Time }

// Covers reports whether t is within the period.
func (v Validity) Covers(t time.Time) bool { return !t.Before(v.NotBefore) && !t.After(v.NotAfter) }

// Describe returns the period as in "valid from 2020-01-01 until 2024-12-31".
func (v Validity) Describe() report.Message {
	return report.Msg("valid from %s until %s", v.NotBefore.Format(time.DateOnly), v.NotAfter.Format(time.DateOnly))
}

// ErrNone means that a file is empty or unused.
var ErrNone = report.Errorf("no certificate")

var errMalformed = report.Errorf("not an X.509 certificate")

// Parse reads the certificate at the start of a file, where a card has zeros
// after it. It accepts the spelled-out defaults of older cards, which DER forbids.
func Parse(file []byte) (*Certificate, error) {
	if len(file) == 0 || file[0] == 0 {
		return nil, ErrNone
	}
	var whole struct {
		Raw  asn1.RawContent
		Body struct {
			Raw       asn1.RawContent
			Version   int `asn1:"optional,explicit,default:0,tag:0"`
			Serial    *big.Int
			Algorithm pkix.AlgorithmIdentifier
			Issuer    asn1.RawValue
			Validity  Validity
			Subject   asn1.RawValue
			Key       struct {
				Algorithm pkix.AlgorithmIdentifier
				Bits      asn1.BitString
			}
			IssuerID   asn1.BitString   `asn1:"optional,tag:1"`
			SubjectID  asn1.BitString   `asn1:"optional,tag:2"`
			Extensions []pkix.Extension `asn1:"optional,explicit,tag:3"`
		}
		Algorithm pkix.AlgorithmIdentifier
		Signature asn1.BitString
	}
	body := &whole.Body
	if decode(file, &whole) != nil || !whole.Algorithm.Algorithm.Equal(body.Algorithm.Algorithm) {
		return nil, errMalformed
	}
	c := &Certificate{
		Raw: whole.Raw, RawIssuer: body.Issuer.FullBytes, RawSubject: body.Subject.FullBytes,
		Serial: body.Serial, Validity: body.Validity, PublicKeyBits: body.Key.Bits.Bytes,
		version: body.Version + 1, extensions: body.Extensions,
		algorithm: body.Algorithm.Algorithm, signed: body.Raw, signature: whole.Signature.Bytes,
	}
	if c.Issuer.parse(c.RawIssuer) != nil || c.Subject.parse(c.RawSubject) != nil {
		return nil, report.Errorf("%w: a name is malformed", errMalformed)
	}
	var err error
	if c.Family, err = familyNamed(body.Key.Algorithm); err != nil {
		return nil, err
	}
	if c.PublicKey, err = c.Family.parsePublicKey(body.Key.Bits); err != nil {
		return nil, err
	}
	for _, e := range c.extensions {
		if known := extensionOf(e.Id); known != nil && known.read(c, e.Value) != nil {
			return nil, report.Errorf("%w: %s is malformed", errMalformed, known.name)
		}
	}
	return c, nil
}
