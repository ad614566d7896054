package cert

import (
	"encoding/asn1"

	"golang.org/x/crypto/cryptobyte"
	tag "golang.org/x/crypto/cryptobyte/asn1"
)

type oid = asn1.ObjectIdentifier

// Algorithms.
var (
	oidRSA             = oid{1, 2, 840, 113549, 1, 1, 1}
	oidSHA256WithRSA   = oid{1, 2, 840, 113549, 1, 1, 11}
	oidEC              = oid{1, 2, 840, 10045, 2, 1}
	oidECDSAWithSHA256 = oid{1, 2, 840, 10045, 4, 3, 2}
	oidBrainpool       = oid{1, 3, 36, 3, 3, 2, 8, 1, 1, 7}
)

// uri is the tag of a GeneralName that is a URI.
var uri = tag.Tag(6).ContextSpecific()

func explicit(n uint8) tag.Tag { return tag.Tag(n).Constructed().ContextSpecific() }

func sequence(b *cryptobyte.Builder, content cryptobyte.BuilderContinuation) {
	b.AddASN1(tag.SEQUENCE, content)
}

func primitive(b *cryptobyte.Builder, t tag.Tag, content []byte) {
	b.AddASN1(t, func(b *cryptobyte.Builder) { b.AddBytes(content) })
}

func addOIDs(b *cryptobyte.Builder, ids ...oid) {
	sequence(b, func(b *cryptobyte.Builder) {
		for _, id := range ids {
			b.AddASN1ObjectIdentifier(id)
		}
	})
}

// encode returns a SEQUENCE with the given content.
func encode(content cryptobyte.BuilderContinuation) ([]byte, error) {
	var b cryptobyte.Builder
	sequence(&b, content)
	return b.Bytes()
}

// decode reads the DER value at the start of der.
func decode[T any](der []byte, value *T) error {
	_, err := asn1.Unmarshal(der, value)
	return err
}
