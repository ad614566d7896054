package cert

import (
	"crypto/x509/pkix"
	"slices"

	"golang.org/x/crypto/cryptobyte"
	tag "golang.org/x/crypto/cryptobyte/asn1"
)

// Name is a distinguished name: its attributes in the order of their encoding.
type Name []Attribute

// Attribute is one part of a name.
type Attribute struct {
	Type  oid
	Value string
}

var (
	oidCommonName   = oid{2, 5, 4, 3}
	oidSurname      = oid{2, 5, 4, 4}
	oidCountry      = oid{2, 5, 4, 6}
	oidOrganization = oid{2, 5, 4, 10}
	oidUnit         = oid{2, 5, 4, 11}
	oidTitle        = oid{2, 5, 4, 12}
	oidGivenName    = oid{2, 5, 4, 42}
)

// CommonName returns the common name with its test marker, or "".
func (n Name) CommonName() string { return n.value(oidCommonName) }

// Surname returns the surname, or "".
func (n Name) Surname() string { return n.value(oidSurname) }

// GivenName returns the given names, or "".
func (n Name) GivenName() string { return n.value(oidGivenName) }

// KVNR returns the organizational unit that has a KVNR's shape, or "". Cards
// differ in the order of their units.
func (n Name) KVNR() string { return n.find(oidUnit, kvnrShape.MatchString) }

// IK returns the organizational unit that has an IK's shape, or "".
func (n Name) IK() string { return n.find(oidUnit, ikShape.MatchString) }

func (n Name) value(id oid) string { return n.find(id, func(string) bool { return true }) }

func (n Name) find(id oid, fits func(string) bool) string {
	if i := slices.IndexFunc(n, func(a Attribute) bool { return a.Type.Equal(id) && fits(a.Value) }); i >= 0 {
		return n[i].Value
	}
	return ""
}

// String returns the name as RFC 2253 writes it, last attribute first.
func (n Name) String() string {
	var rdns pkix.RDNSequence
	for _, a := range n {
		rdns = append(rdns, pkix.RelativeDistinguishedNameSET{{Type: a.Type, Value: a.Value}})
	}
	return rdns.String()
}

// encode gives each attribute an RDN of its own, and all but the country a UTF8String (gemSpec_PKI 4.8.1).
func (n Name) encode() ([]byte, error) {
	return encode(func(b *cryptobyte.Builder) {
		for _, a := range n {
			kind := tag.UTF8String
			if a.Type.Equal(oidCountry) {
				kind = tag.PrintableString
			}
			b.AddASN1(tag.SET, func(b *cryptobyte.Builder) {
				sequence(b, func(b *cryptobyte.Builder) {
					b.AddASN1ObjectIdentifier(a.Type)
					primitive(b, kind, []byte(a.Value))
				})
			})
		}
	})
}

func (n *Name) parse(der []byte) error {
	type attributeSET []Attribute // the suffix tells encoding/asn1 the tag
	var rdns []attributeSET
	err := decode(der, &rdns)
	*n = Name(slices.Concat(rdns...))
	return err
}
