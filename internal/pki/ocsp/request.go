package ocsp

import (
	"bytes"
	"crypto"
	"math/big"

	"golang.org/x/crypto/cryptobyte"
	tag "golang.org/x/crypto/cryptobyte/asn1"

	"github.com/tkpers/tkpers/internal/codec/cert"
)

// maxQuestions bounds the certificates of one request. The TI asks for one only.
const maxQuestions = 16

// A certID names a certificate by hashes of its issuer's name and key.
type certID struct {
	hash              crypto.Hash
	nameHash, keyHash []byte
	serial            *big.Int
	// raw is the encoding, which a response repeats (GS-A_4691).
	raw []byte
}

func newCertID(nameSHA1, keySHA1 []byte, serial *big.Int) certID {
	number := encode(func(b *cryptobyte.Builder) { b.AddASN1BigInt(serial) })
	return certID{crypto.SHA1, nameSHA1, keySHA1, serial, sequence(hashAlgorithm(crypto.SHA1), octets(nameSHA1), octets(keySHA1), number)}
}

func (id *certID) read(s *cryptobyte.String) bool {
	var raw, fields cryptobyte.String
	if !s.ReadASN1Element(&raw, tag.SEQUENCE) {
		return false
	}
	id.raw, id.serial = raw, new(big.Int)
	return raw.ReadASN1(&fields, tag.SEQUENCE) && readHashAlgorithm(&fields, &id.hash) &&
		fields.ReadASN1Bytes(&id.nameHash, tag.OCTET_STRING) && fields.ReadASN1Bytes(&id.keyHash, tag.OCTET_STRING) &&
		fields.ReadASN1Integer(id.serial) && fields.Empty()
}

func (id *certID) equal(other certID) bool {
	return id.hash == other.hash && bytes.Equal(id.nameHash, other.nameHash) &&
		bytes.Equal(id.keyHash, other.keyHash) && id.serial.Cmp(other.serial) == 0
}

func (id *certID) issuedBy(ca *cert.Certificate) bool {
	return bytes.Equal(id.nameHash, digest(id.hash, ca.RawSubject)) && bytes.Equal(id.keyHash, digest(id.hash, ca.PublicKeyBits))
}

type request struct {
	ids []certID
	// nonce is the value of the extension, or nil.
	nonce []byte
}

func (r request) encode() []byte {
	var list []byte
	for _, id := range r.ids {
		list = append(list, sequence(id.raw)...)
	}
	return sequence(sequence(sequence(list), extension(2, oidNonce, r.nonce)))
}

// parseRequest reads an OCSPRequest. It ignores the requestor's name and signature.
func parseRequest(der cryptobyte.String) (r request, ok bool) {
	var outer, tbs, list cryptobyte.String
	var version int
	if !der.ReadASN1(&outer, tag.SEQUENCE) || !der.Empty() ||
		!outer.ReadASN1(&tbs, tag.SEQUENCE) || !outer.SkipOptionalASN1(explicit(0)) || !outer.Empty() ||
		!tbs.ReadOptionalASN1Integer(&version, explicit(0), 0) || version != 0 || !tbs.SkipOptionalASN1(explicit(1)) ||
		!tbs.ReadASN1(&list, tag.SEQUENCE) || !readExtension(&tbs, 2, oidNonce, &r.nonce) || !tbs.Empty() {
		return request{}, false
	}
	for !list.Empty() {
		var one cryptobyte.String
		var id certID
		if !list.ReadASN1(&one, tag.SEQUENCE) || !id.read(&one) || !readExtension(&one, 0, nil, nil) || !one.Empty() {
			return request{}, false
		}
		r.ids = append(r.ids, id)
	}
	return r, len(r.ids) > 0 && len(r.ids) <= maxQuestions && (r.nonce == nil || validNonce(r.nonce))
}

// validNonce checks a nonce's length. Old clients leave out its OCTET STRING.
func validNonce(value cryptobyte.String) bool {
	var inner cryptobyte.String
	if rest := value; rest.ReadASN1(&inner, tag.OCTET_STRING) && rest.Empty() {
		value = inner
	}
	return len(value) > 0 && len(value) <= maxNonce
}
