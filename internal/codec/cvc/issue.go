package cvc

import (
	"crypto/ecdsa"
	"crypto/sha256"
	"time"

	"github.com/tkpers/tkpers/internal/codec/tlv"
	"github.com/tkpers/tkpers/internal/report"
)

// A Template says what a new certificate states. Its flags are those of
// oid_cvc_fl_ti, and flag b0 makes its key one that signs certificates.
type Template struct {
	Name                Name
	Public              *ecdsa.PublicKey
	Flags               uint64
	NotBefore, NotAfter time.Time // only their days in UTC count
}

// Issue signs t with the key of issuer, which for a root is t.Name. The caller
// keeps t.NotAfter within the issuer's validity, or cards refuse the result.
func Issue(t Template, issuer Name, key *ecdsa.PrivateKey) (*Certificate, error) {
	from, err := EncodeDate(t.NotBefore)
	if err != nil {
		return nil, err
	}
	until, err := EncodeDate(t.NotAfter)
	if err != nil {
		return nil, err
	}
	purpose := Authentication
	if t.Flags&CAFlags != 0 {
		purpose = Signing
	}
	body := tlv.Encode(tagBody,
		tlv.Encode(tagProfile, []byte{profile}),
		tlv.Encode(tagIssuer, []byte(issuer)),
		tlv.Encode(tagKey, tlv.Encode(tagOID, []byte(purpose)), tlv.Encode(tagPoint, Point(t.Public))),
		tlv.Encode(tagHolder, []byte(t.Name)),
		tlv.Encode(tagRights, tlv.Encode(tagOID, []byte(FlagsTI)), tlv.Encode(tagFlags, EncodeFlags(t.Flags))),
		tlv.Encode(tagNotBefore, from),
		tlv.Encode(tagNotAfter, until))
	signature, err := Sign(key, sha256.Sum256(body))
	if err != nil {
		return nil, report.Errorf("signing the CV certificate of %s: %w", t.Name, err)
	}
	return ParseContent(append(body, tlv.Encode(tagSignature, signature)...))
}
