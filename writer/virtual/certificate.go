package virtual

import (
	"bytes"
	"crypto/sha256"
	"time"

	"github.com/tkpers/tkpers/internal/codec/cvc"
	"github.com/tkpers/tkpers/layout"
	"github.com/tkpers/tkpers/writer/apdu"
	"github.com/tkpers/tkpers/writer/internal/sm"
)

// The data objects of a CV certificate (gemSpec_PKI 6.4).
const (
	tagBody      = 0x7F4E
	tagSignature = 0x5F37
	tagProfile   = 0x5F29
	tagIssuer    = 0x42
	tagPublicKey = 0x7F49
	tagHolder    = 0x5F20
	tagRights    = 0x7F4C
	tagFrom      = 0x5F25
	tagUntil     = 0x5F24
	tagOID       = 0x06
	tagPoint     = 0x86
	tagFlags     = 0x53

	profileELC     = "\x70"
	issuerNameSize = 8
	holderNameSize = 12
	flagsSize      = 7

	flagListTI      = "\x2A\x82\x14\x00\x4C\x04\x81\x18" // oid_cvc_fl_ti
	flagListCMS     = "\x2A\x82\x14\x00\x4C\x04\x81\x19" // oid_cvc_fl_cms
	useVerify       = "\x2A\x86\x48\xCE\x3D\x04\x03\x02" // ecdsa-with-SHA256
	useAuthenticate = "\x2B\x24\x03\x05\x03\x01"         // authS_gemSpec-COS-G2_ecc-with-sha256
)

// rights are a CHAT: the flags of the list with an OID.
type rights struct {
	list  string
	flags layout.Flags
}

func (r rights) has(list string, flags layout.Flags) bool {
	return r.list == list && r.flags&flags == flags
}

func (r rights) isIssuer() bool { return r.has(r.list, layout.Flag(0)) }
func (r rights) isRoot() bool   { return r.has(r.list, layout.Flag(0, 1)) }

// publicKey is the trust anchor, or a key that was imported below it.
type publicKey struct {
	rights
	name    string
	use     string // an OID
	point   []byte
	expires time.Time
}

// expired reports whether k can no longer be used. A root's key always can.
func (k publicKey) expired(today time.Time) bool { return !k.isRoot() && k.expires.Before(today) }

// authenticates reports whether k is the key of a card or a service, and not one that issues certificates.
func (k publicKey) authenticates() bool {
	return len(k.name) == holderNameSize && !k.isIssuer() && k.use == useAuthenticate
}

// certificate is the data of PSO VERIFY CERTIFICATE.
type certificate struct {
	publicKey
	issuer          string
	from            time.Time
	body, signature []byte
}

// parseCertificate is not the host's reader, so that the two do not share a mistake.
func parseCertificate(data []byte) (certificate, bool) {
	outer, ok := fields(data, tagBody, tagSignature)
	if !ok {
		return certificate{}, false
	}
	body, ok := fields(outer[0].Value, tagProfile, tagIssuer, tagPublicKey, tagHolder, tagRights, tagFrom, tagUntil)
	if !ok || string(body[0].Value) != profileELC {
		return certificate{}, false
	}
	key, keyOK := fields(body[2].Value, tagOID, tagPoint)
	granted, rightsOK := parseRights(body[4].Value)
	from, fromErr := cvc.ParseDate(body[5].Value)
	until, untilErr := cvc.ParseDate(body[6].Value)
	if !keyOK || !rightsOK || fromErr != nil || untilErr != nil || !isPoint(key[1].Value) {
		return certificate{}, false
	}
	return certificate{
		publicKey: publicKey{granted, string(body[3].Value), string(key[0].Value), bytes.Clone(key[1].Value), until},
		issuer:    string(body[1].Value), from: from, body: outer[0].Raw, signature: outer[1].Value,
	}, true
}

func parseRights(data []byte) (rights, bool) {
	objects, ok := fields(data, tagOID, tagFlags)
	if !ok || len(objects[1].Value) != flagsSize {
		return rights{}, false
	}
	return rights{string(objects[0].Value), flagList(objects[1].Value)}, true
}

func flagList(data []byte) (flags layout.Flags) {
	for _, b := range data {
		flags = flags<<8 | layout.Flags(b)
	}
	return flags
}

// chooseIssuer chooses the key for PSO VERIFY CERTIFICATE.
func (c *Card) chooseIssuer(ch choice) apdu.Status {
	key, found := c.findPublicKey(string(ch.key))
	switch {
	case !found:
		return apdu.KeyNotFound
	case len(key.name) != issuerNameSize || !key.isIssuer() || key.use != useVerify:
		return apdu.UnsupportedFunction
	}
	c.security.issuerKey = key.name
	return apdu.OK
}

// verifyCertificate is PSO VERIFY CERTIFICATE (gemSpec_COS N095.800 to N095.900).
func (c *Card) verifyCertificate(cmd sm.Command) apdu.Status {
	s, today := &c.security, c.secrets.PointInTime
	issuer, _ := c.findPublicKey(s.issuerKey)
	cert, wellFormed := parseCertificate(cmd.Data)
	cert.flags &= issuer.flags
	digest := sha256.Sum256(cert.body)
	switch {
	case cmd.Ne != 0:
		return apdu.WrongLength
	case s.issuerKey == "":
		return apdu.ConditionsNotSatisfied
	case !issuer.isIssuer(): // an import has replaced the chosen key
		return apdu.KeyNotFound
	case issuer.expired(today):
		return keyExpired
	case !wellFormed:
		return apdu.WrongData
	case cert.issuer != issuer.name:
		return apdu.KeyNotFound
	case !verifyECDSA(issuer.point, digest[:], cert.signature), cert.list != issuer.list,
		cert.from.After(cert.expires), !cert.isRoot() && cert.expires.After(issuer.expires):
		return apdu.WrongData
	case cert.expired(today):
		return keyExpired
	}
	if cert.from.After(today) {
		c.secrets.PointInTime, c.unsaved = cert.from, true
	}
	if s.imported == nil {
		s.imported = map[string]publicKey{}
	}
	s.imported[cert.name] = cert.publicKey
	return apdu.OK
}
