package ocsp

import (
	"crypto"
	"encoding/asn1"
	"time"

	"golang.org/x/crypto/cryptobyte"
	tag "golang.org/x/crypto/cryptobyte/asn1"

	"github.com/tkpers/tkpers/internal/report"
)

var errNoResponse = report.Errorf("the answer is not an OCSP response")

// A single is a SingleResponse: the status of one certificate.
type single struct {
	id                                certID
	status                            Status
	revokedAt, thisUpdate, nextUpdate time.Time
	// certHash is the value of the extension, or nil.
	certHash []byte
}

func newCertHash(certificate []byte) []byte {
	return sequence(hashAlgorithm(crypto.SHA256), octets(digest(crypto.SHA256, certificate)))
}

func generalizedTime(t time.Time) []byte {
	return element(tag.GeneralizedTime, t.UTC().AppendFormat(nil, "20060102150405Z"))
}

// encode leaves nextUpdate out, since a status may change at any time.
func (s *single) encode() []byte {
	status := element(tagUnknown)
	switch s.status {
	case Good:
		status = element(tagGood)
	case Revoked:
		status = element(tagRevoked, generalizedTime(s.revokedAt))
	case Unknown:
	}
	return sequence(s.id.raw, status, generalizedTime(s.thisUpdate), extension(1, oidCertHash, s.certHash))
}

func (s *single) read(list *cryptobyte.String) bool {
	var fields, status, next cryptobyte.String
	var choice tag.Tag
	var hasNext bool
	if !list.ReadASN1(&fields, tag.SEQUENCE) || !s.id.read(&fields) || !fields.ReadAnyASN1(&status, &choice) ||
		!fields.ReadASN1GeneralizedTime(&s.thisUpdate) || !fields.ReadOptionalASN1(&next, &hasNext, explicit(0)) ||
		hasNext && !next.ReadASN1GeneralizedTime(&s.nextUpdate) || !readExtension(&fields, 1, oidCertHash, &s.certHash) {
		return false
	}
	switch choice {
	case tagGood:
		s.status = Good
	case tagRevoked:
		s.status = Revoked
		return status.ReadASN1GeneralizedTime(&s.revokedAt)
	default:
		return choice == tagUnknown
	}
	return true
}

// responseData returns what a responder signs. It names itself by its key.
func responseData(keySHA1 []byte, now time.Time, singles []single, nonce []byte) []byte {
	var list []byte
	for _, s := range singles {
		list = append(list, s.encode()...)
	}
	return sequence(element(explicit(2), octets(keySHA1)), generalizedTime(now), sequence(list), extension(1, oidNonce, nonce))
}

// A response is a BasicOCSPResponse.
type response struct {
	// data and algorithm are whole elements.
	data, algorithm, signature []byte
	certificates               [][]byte

	// These fields are decoded from data. Only parseResponse sets them.
	singles []single
	nonce   []byte
}

func (r *response) encode() []byte {
	basic := sequence(r.data, r.algorithm, element(tag.BIT_STRING, []byte{0}, r.signature), element(explicit(0), sequence(r.certificates...)))
	return sequence(element(tag.ENUM, []byte{0}), element(explicit(0), sequence(objectID(oidBasicResponse), octets(basic))))
}

func (r Refusal) encode() []byte { return sequence(element(tag.ENUM, []byte{byte(r)})) }

// parseResponse reads an OCSPResponse. Its error may be a [Refusal].
func parseResponse(der cryptobyte.String) (*response, error) {
	var s cryptobyte.String
	var status []byte
	if !der.ReadASN1(&s, tag.SEQUENCE) || !der.Empty() || !s.ReadASN1Bytes(&status, tag.ENUM) || len(status) != 1 {
		return nil, errNoResponse
	}
	if status[0] != 0 {
		return nil, Refusal(status[0])
	}
	var kind asn1.ObjectIdentifier
	r := new(response)
	if !s.ReadASN1(&s, explicit(0)) || !s.ReadASN1(&s, tag.SEQUENCE) || !s.ReadASN1ObjectIdentifier(&kind) ||
		!kind.Equal(oidBasicResponse) || !s.ReadASN1(&s, tag.OCTET_STRING) || !r.read(s) || !r.readData(r.data) {
		return nil, errNoResponse
	}
	return r, nil
}

func (r *response) read(s cryptobyte.String) bool {
	if !s.ReadASN1(&s, tag.SEQUENCE) || !s.ReadASN1Element((*cryptobyte.String)(&r.data), tag.SEQUENCE) ||
		!s.ReadASN1Element((*cryptobyte.String)(&r.algorithm), tag.SEQUENCE) || !s.ReadASN1BitStringAsBytes(&r.signature) ||
		!s.Empty() && (!s.ReadASN1(&s, explicit(0)) || !s.ReadASN1(&s, tag.SEQUENCE)) {
		return false
	}
	for !s.Empty() {
		var certificate cryptobyte.String
		if !s.ReadASN1Element(&certificate, tag.SEQUENCE) {
			return false
		}
		r.certificates = append(r.certificates, certificate)
	}
	return true
}

func (r *response) readData(s cryptobyte.String) bool {
	var responder, list cryptobyte.String
	var choice tag.Tag
	if !s.ReadASN1(&s, tag.SEQUENCE) || !s.SkipOptionalASN1(explicit(0)) || !s.ReadAnyASN1(&responder, &choice) ||
		!s.SkipASN1(tag.GeneralizedTime) || !s.ReadASN1(&list, tag.SEQUENCE) || !readExtension(&s, 1, oidNonce, &r.nonce) {
		return false
	}
	for !list.Empty() {
		var one single
		if !one.read(&list) {
			return false
		}
		r.singles = append(r.singles, one)
	}
	return true
}
