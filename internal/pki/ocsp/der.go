package ocsp

import (
	"crypto"
	_ "crypto/sha1" //nolint:gosec // RFC 6960 names keys and issuers by SHA-1
	_ "crypto/sha256"
	_ "crypto/sha512"
	"encoding/asn1"
	"slices"

	"golang.org/x/crypto/cryptobyte"
	tag "golang.org/x/crypto/cryptobyte/asn1"
)

var (
	oidBasicResponse = asn1.ObjectIdentifier{1, 3, 6, 1, 5, 5, 7, 48, 1, 1}
	oidNonce         = asn1.ObjectIdentifier{1, 3, 6, 1, 5, 5, 7, 48, 1, 2}
	oidCertHash      = asn1.ObjectIdentifier{1, 3, 36, 8, 3, 13}

	oidExtendedKeyUsage = asn1.ObjectIdentifier{2, 5, 29, 37}
	oidOCSPSigning      = asn1.ObjectIdentifier{1, 3, 6, 1, 5, 5, 7, 3, 9}

	hashOIDs = map[crypto.Hash]asn1.ObjectIdentifier{
		crypto.SHA1:   {1, 3, 14, 3, 2, 26},
		crypto.SHA256: {2, 16, 840, 1, 101, 3, 4, 2, 1},
		crypto.SHA384: {2, 16, 840, 1, 101, 3, 4, 2, 2},
		crypto.SHA512: {2, 16, 840, 1, 101, 3, 4, 2, 3},
	}
)

// The choices of CertStatus.
var (
	tagGood    = tag.Tag(0).ContextSpecific()
	tagRevoked = explicit(1)
	tagUnknown = tag.Tag(2).ContextSpecific()
)

func explicit(n uint8) tag.Tag { return tag.Tag(n).ContextSpecific().Constructed() }

// element returns the DER element whose content is the concatenated parts.
func element(t tag.Tag, parts ...[]byte) []byte {
	return encode(func(b *cryptobyte.Builder) {
		b.AddASN1(t, func(b *cryptobyte.Builder) { b.AddBytes(slices.Concat(parts...)) })
	})
}

func sequence(parts ...[]byte) []byte { return element(tag.SEQUENCE, parts...) }

func octets(value []byte) []byte { return element(tag.OCTET_STRING, value) }

func objectID(oid asn1.ObjectIdentifier) []byte {
	return encode(func(b *cryptobyte.Builder) { b.AddASN1ObjectIdentifier(oid) })
}

// encode is for values that always have an encoding.
func encode(add cryptobyte.BuilderContinuation) []byte {
	var b cryptobyte.Builder
	add(&b)
	return b.BytesOrPanic()
}

func digest(h crypto.Hash, data []byte) []byte {
	state := h.New()
	state.Write(data)
	return state.Sum(nil)
}

func hashAlgorithm(h crypto.Hash) []byte { return sequence(objectID(hashOIDs[h]), element(tag.NULL)) }

// readHashAlgorithm reads an AlgorithmIdentifier that hashOIDs has.
func readHashAlgorithm(s *cryptobyte.String, out *crypto.Hash) bool {
	var algorithm cryptobyte.String
	var oid asn1.ObjectIdentifier
	if !s.ReadASN1(&algorithm, tag.SEQUENCE) || !algorithm.ReadASN1ObjectIdentifier(&oid) ||
		!algorithm.SkipOptionalASN1(tag.NULL) || !algorithm.Empty() {
		return false
	}
	for h, known := range hashOIDs {
		if oid.Equal(known) {
			*out = h
			return true
		}
	}
	return false
}

// extension returns the field [n] with one extension, or nothing for a nil value.
func extension(n uint8, oid asn1.ObjectIdentifier, value []byte) []byte {
	if value == nil {
		return nil
	}
	return element(explicit(n), sequence(sequence(objectID(oid), octets(value))))
}

// readExtension reads the optional field [n] of extensions, and gives the value
// of the one that is wanted. It fails at any other that is critical.
func readExtension(s *cryptobyte.String, n uint8, wanted asn1.ObjectIdentifier, out *[]byte) bool {
	if !s.PeekASN1Tag(explicit(n)) {
		return true
	}
	var field, list cryptobyte.String
	if !s.ReadASN1(&field, explicit(n)) || !field.ReadASN1(&list, tag.SEQUENCE) || !field.Empty() {
		return false
	}
	for !list.Empty() {
		var one cryptobyte.String
		var oid asn1.ObjectIdentifier
		var critical bool
		var value []byte
		if !list.ReadASN1(&one, tag.SEQUENCE) || !one.ReadASN1ObjectIdentifier(&oid) ||
			one.PeekASN1Tag(tag.BOOLEAN) && !one.ReadASN1Boolean(&critical) ||
			!one.ReadASN1Bytes(&value, tag.OCTET_STRING) || !one.Empty() {
			return false
		}
		if oid.Equal(wanted) {
			*out = value
		} else if critical {
			return false
		}
	}
	return true
}
