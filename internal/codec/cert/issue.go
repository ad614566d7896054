package cert

import (
	"bytes"
	"crypto"
	"crypto/sha1"
	"math/big"
	"time"

	"golang.org/x/crypto/cryptobyte"
	tag "golang.org/x/crypto/cryptobyte/asn1"

	"github.com/tkpers/tkpers/internal/report"
)

// Request describes a certificate to be issued.
type Request struct {
	Profile *Profile
	Subject Subject
	Serial  *big.Int // positive, and unique under the issuer
	Validity
	OCSP      string // the responder's URL; a card's certificates need one
	PublicKey crypto.PublicKey
}

// A draft is a request with what follows from it and from its issuer.
type draft struct {
	Request
	family                  Family
	issuer, subject         []byte
	keyBits, authorityKeyID []byte
}

// Issue signs a certificate with the issuer's key. A Root has a nil issuer and is signed with
// its own key. A QESCA or TSLCA may be self-signed too.
func Issue(r Request, issuer *Certificate, key crypto.Signer) (*Certificate, error) {
	der, err := issue(r, issuer, key)
	if err != nil {
		return nil, report.Errorf("%s certificate: %w", r.Profile.Name, err)
	}
	return Parse(der)
}

func issue(r Request, issuer *Certificate, key crypto.Signer) ([]byte, error) {
	d, err := newDraft(r)
	if err != nil {
		return nil, err
	}
	if (issuer == nil) != (r.Profile == Root) && !r.Profile.standalone {
		return nil, report.Errorf("a root must sign itself, and only a root, a pseudo-QES CA or a TSL signer CA may")
	}
	if issuer == nil {
		issuer = &Certificate{RawSubject: d.subject, Family: d.family, PublicKey: r.PublicKey, PublicKeyBits: d.keyBits}
	}
	switch {
	case issuer.Family != d.family:
		return nil, report.Errorf("the key is %s, but the issuer's is %s", d.family, issuer.Family)
	case !issuer.Matches(key):
		return nil, report.Errorf("the signing key is not the issuer's")
	}
	body, err := d.body(issuer)
	if err != nil {
		return nil, err
	}
	signature, err := Sign(key, body)
	if err != nil {
		return nil, err
	}
	return encode(func(b *cryptobyte.Builder) {
		b.AddBytes(body)
		d.family.AddSignatureAlgorithm(b)
		b.AddASN1BitString(signature)
	})
}

// States reports whether c is what issuer would sign for a request, given the
// serial number and the key of c.
func (c *Certificate) States(r Request, issuer *Certificate) bool {
	r.Serial, r.PublicKey = c.Serial, c.PublicKey
	d, err := newDraft(r)
	if err != nil {
		return false
	}
	body, err := d.body(issuer)
	return err == nil && bytes.Equal(body, c.signed)
}

// body returns the part that issuer signs.
func (d *draft) body(issuer *Certificate) ([]byte, error) {
	d.issuer, d.authorityKeyID = issuer.RawSubject, issuer.authorityID()
	return encode(d.write)
}

func newDraft(r Request) (*draft, error) {
	switch {
	case r.Serial == nil || r.Serial.Sign() <= 0:
		return nil, report.Errorf("the serial number must be positive")
	case r.NotAfter.Before(r.NotBefore):
		return nil, report.Errorf("it cannot be %s", r.Describe())
	}
	family, err := FamilyOf(r.PublicKey)
	if err != nil {
		return nil, err
	}
	name, err := r.Profile.name(r.Subject)
	if err != nil {
		return nil, err
	}
	subject, err := name.encode()
	return &draft{Request: r, family: family, subject: subject, keyBits: publicKeyBits(r.PublicKey)}, err
}

// write writes the content of TBSCertificate (RFC 5280 4.1).
func (d *draft) write(b *cryptobyte.Builder) {
	b.AddASN1(explicit(0), func(b *cryptobyte.Builder) { b.AddASN1Int64(version - 1) })
	b.AddASN1BigInt(d.Serial)
	d.family.AddSignatureAlgorithm(b)
	b.AddBytes(d.issuer)
	sequence(b, func(b *cryptobyte.Builder) {
		addTime(b, d.NotBefore)
		addTime(b, d.NotAfter)
	})
	b.AddBytes(d.subject)
	sequence(b, func(b *cryptobyte.Builder) {
		d.family.addKeyAlgorithm(b)
		b.AddASN1BitString(d.keyBits)
	})
	b.AddASN1(explicit(3), func(b *cryptobyte.Builder) { sequence(b, d.writeExtensions) })
}

const version = 3

func (d *draft) writeExtensions(b *cryptobyte.Builder) {
	for _, e := range extensions {
		if !d.Profile.has(e) || e == authorityInfoAccess && d.OCSP == "" {
			continue
		}
		sequence(b, func(b *cryptobyte.Builder) {
			b.AddASN1ObjectIdentifier(e.id)
			if e.critical {
				b.AddASN1Boolean(true)
			}
			b.AddASN1(tag.OCTET_STRING, func(b *cryptobyte.Builder) { e.write(b, d) })
		})
	}
}

// addTime writes UTCTime for the years that it can express (RFC 5280 4.1.2.5).
func addTime(b *cryptobyte.Builder, t time.Time) {
	t = t.UTC()
	if t.Year() >= 1950 && t.Year() < 2050 {
		b.AddASN1UTCTime(t)
	} else {
		b.AddASN1GeneralizedTime(t)
	}
}

// NamesKeyOf reports whether c claims to be signed with the key of issuer.
func (c *Certificate) NamesKeyOf(issuer *Certificate) bool {
	return bytes.Equal(c.AuthorityKeyID, issuer.authorityID())
}

// authorityID identifies a CA's key, even if its certificate has no key identifier.
func (c *Certificate) authorityID() []byte {
	if c.KeyID != nil {
		return c.KeyID
	}
	return keyID(c.PublicKeyBits)
}

// keyID is method 1 of RFC 5280 4.2.1.2.
func keyID(publicKeyBits []byte) []byte {
	id := sha1.Sum(publicKeyBits)
	return id[:]
}
