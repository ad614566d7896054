package cert

import (
	"crypto/x509"
	"encoding/asn1"
	"math/bits"

	"golang.org/x/crypto/cryptobyte"
	tag "golang.org/x/crypto/cryptobyte/asn1"
)

// An extension says how one X.509 extension is written and read.
type extension struct {
	name     string
	id       oid
	critical bool
	in       func(p *Profile) bool // whether a profile has it; nil is always
	write    func(b *cryptobyte.Builder, d *draft)
	read     func(c *Certificate, der []byte) error
}

var oidOCSP = oid{1, 3, 6, 1, 5, 5, 7, 48, 1}

var authorityInfoAccess = &extension{
	name: "AuthorityInfoAccess", id: oid{1, 3, 6, 1, 5, 5, 7, 1, 1},
	write: writeResponder, read: readResponder,
}

var extensions = []*extension{
	{
		name: "SubjectKeyIdentifier", id: oid{2, 5, 29, 14},
		write: func(b *cryptobyte.Builder, d *draft) { b.AddASN1OctetString(keyID(d.keyBits)) },
		read:  func(c *Certificate, der []byte) error { return decode(der, &c.KeyID) },
	},
	{
		name: "AuthorityKeyIdentifier", id: oid{2, 5, 29, 35},
		in:    func(p *Profile) bool { return p.ca != rootCA },
		write: writeAuthority, read: readAuthority,
	},
	{name: "KeyUsage", id: oid{2, 5, 29, 15}, critical: true, write: writeUsage, read: readUsage},
	{name: "BasicConstraints", id: oid{2, 5, 29, 19}, critical: true, write: writeConstraints, read: readConstraints},
	{
		name: "CertificatePolicies", id: oid{2, 5, 29, 32},
		write: func(b *cryptobyte.Builder, d *draft) { writeEntries(b, d.Profile.policies) },
		read:  func(c *Certificate, der []byte) error { return readEntries(der, &c.policies) },
	},
	authorityInfoAccess,
	{
		name: "Admission", id: oid{1, 3, 36, 8, 3, 3},
		in:    func(p *Profile) bool { return p.profession.id != nil },
		write: writeAdmission, read: readAdmission,
	},
	{
		name: "ExtendedKeyUsage", id: oid{2, 5, 29, 37},
		in:    func(p *Profile) bool { return p.purposes != nil },
		write: func(b *cryptobyte.Builder, d *draft) { addOIDs(b, d.Profile.purposes...) },
		read:  func(c *Certificate, der []byte) error { return decode(der, &c.purposes) },
	},
	{
		name: "QCStatements", id: oid{1, 3, 6, 1, 5, 5, 7, 1, 3},
		in:    func(p *Profile) bool { return p.statements != nil },
		write: func(b *cryptobyte.Builder, d *draft) { writeEntries(b, d.Profile.statements) },
		read:  func(c *Certificate, der []byte) error { return readEntries(der, &c.statements) },
	},
}

func extensionOf(id oid) *extension {
	for _, e := range extensions {
		if e.id.Equal(id) {
			return e
		}
	}
	return nil
}

func (p *Profile) has(e *extension) bool { return e.in == nil || e.in(p) }

func writeAuthority(b *cryptobyte.Builder, d *draft) {
	sequence(b, func(b *cryptobyte.Builder) { primitive(b, tag.Tag(0).ContextSpecific(), d.authorityKeyID) })
}

func readAuthority(c *Certificate, der []byte) error {
	var authority struct {
		KeyID []byte `asn1:"optional,tag:0"`
	}
	err := decode(der, &authority)
	c.AuthorityKeyID = authority.KeyID
	return err
}

func writeUsage(b *cryptobyte.Builder, d *draft) {
	usage := bits.Reverse8(uint8(d.Profile.usage(d.family)))
	primitive(b, tag.BIT_STRING, []byte{byte(bits.TrailingZeros8(usage)), usage})
}

func readUsage(c *Certificate, der []byte) error {
	var usage asn1.BitString
	err := decode(der, &usage)
	for i := range usageNames {
		c.Usage |= x509.KeyUsage(usage.At(i) << i)
	}
	return err
}

var usageNames = []string{
	"digitalSignature", "nonRepudiation", "keyEncipherment", "dataEncipherment", "keyAgreement",
	"keyCertSign", "cRLSign", "encipherOnly", "decipherOnly",
}

func writeConstraints(b *cryptobyte.Builder, d *draft) {
	sequence(b, func(b *cryptobyte.Builder) {
		if d.Profile.ca != endEntity {
			b.AddASN1Boolean(true)
		}
		if d.Profile.ca == issuingCA {
			b.AddASN1Int64(0)
		}
	})
}

func readConstraints(c *Certificate, der []byte) error {
	var constraints struct {
		CA bool `asn1:"optional"`
	}
	err := decode(der, &constraints)
	c.IsCA = constraints.CA
	return err
}

// writeEntries writes a list of policies or statements, which have no qualifiers.
func writeEntries(b *cryptobyte.Builder, ids []oid) {
	sequence(b, func(b *cryptobyte.Builder) {
		for _, id := range ids {
			addOIDs(b, id)
		}
	})
}

func readEntries(der []byte, ids *[]oid) error {
	var entries []struct{ ID oid }
	err := decode(der, &entries)
	for _, entry := range entries {
		*ids = append(*ids, entry.ID)
	}
	return err
}

func writeResponder(b *cryptobyte.Builder, d *draft) {
	nested(b, 2, func(b *cryptobyte.Builder) {
		b.AddASN1ObjectIdentifier(oidOCSP)
		primitive(b, uri, []byte(d.OCSP))
	})
}

func readResponder(c *Certificate, der []byte) error {
	var access []struct {
		Method   oid
		Location asn1.RawValue
	}
	err := decode(der, &access)
	for _, a := range access {
		if c.OCSP == "" && a.Method.Equal(oidOCSP) && len(a.Location.FullBytes) > 0 && tag.Tag(a.Location.FullBytes[0]) == uri {
			c.OCSP = string(a.Location.Bytes)
		}
	}
	return err
}

// writeAdmission writes one profession within AdmissionSyntax, contentsOfAdmissions,
// Admissions, professionInfos and ProfessionInfo (gemSpec_PKI 4.8.3.2).
func writeAdmission(b *cryptobyte.Builder, d *draft) {
	nested(b, 5, func(b *cryptobyte.Builder) {
		sequence(b, func(b *cryptobyte.Builder) { primitive(b, tag.UTF8String, []byte(d.Profile.profession.title)) })
		addOIDs(b, d.Profile.profession.id)
	})
}

func readAdmission(c *Certificate, der []byte) error {
	var syntax struct {
		Authority  asn1.RawValue `asn1:"optional,tag:4"`
		Admissions []struct {
			Authority asn1.RawValue `asn1:"optional,tag:0"`
			Naming    asn1.RawValue `asn1:"optional,tag:1"`
			Infos     []struct {
				Naming asn1.RawValue `asn1:"optional,tag:0"`
				Titles []string
				IDs    []oid `asn1:"optional"`
			}
		}
	}
	err := decode(der, &syntax)
	for _, admission := range syntax.Admissions {
		for _, info := range admission.Infos {
			c.professions = append(c.professions, info.IDs...)
		}
	}
	return err
}

func nested(b *cryptobyte.Builder, depth int, content cryptobyte.BuilderContinuation) {
	if depth == 0 {
		content(b)
		return
	}
	sequence(b, func(b *cryptobyte.Builder) { nested(b, depth-1, content) })
}
