package cvc

import (
	"crypto/ecdsa"
	"crypto/sha256"
	"slices"
	"time"

	"github.com/tkpers/tkpers/internal/report"
)

// The reasons to refuse a certificate that a card tells apart (gemSpec_COS 14.8.7.4).
var (
	ErrIssuer    = report.Errorf("wrong issuer")      // 6A88
	ErrSignature = report.Errorf("wrong signature")   // 6A80
	ErrInvalid   = report.Errorf("not one to import") // 6A80
	ErrExpired   = report.Errorf("expired")           // 6983
)

// CheckSignature checks that c names signer as its issuer, and was signed by it.
func (c *Certificate) CheckSignature(signer Key) error {
	switch {
	case c.Issuer != signer.Name:
		return c.refuse(ErrIssuer, "it is issued by %s, not by %s", c.Issuer, signer.Name)
	case signer.Purpose != Signing:
		return c.refuse(ErrInvalid, "the key of %s does not sign certificates", signer.Name)
	case !Verify(signer.Public, sha256.Sum256(c.body), c.signature):
		return c.refuse(ErrSignature, "the key of %s did not make it", signer.Name)
	}
	return nil
}

// sharesSigner reports whether one key, which need not be known, has signed both certificates.
func (c *Certificate) sharesSigner(other *Certificate) bool {
	signedOther := func(key *ecdsa.PublicKey) bool { return Verify(key, sha256.Sum256(other.body), other.signature) }
	return c.Issuer == other.Issuer && slices.ContainsFunc(recoverKeys(sha256.Sum256(c.body), c.signature), signedOther)
}

// Import checks c as a card does whose date is today, and returns its key with
// the flags that signer has too. With the zero time, nothing has expired.
//
// A start after today is not a fault: a card moves its date forward to it.
func (c *Certificate) Import(signer Key, today time.Time) (Key, error) {
	if !signer.IsRoot() && signer.Expired(today) {
		return Key{}, c.refuse(ErrExpired, "its issuer %s ended on %s", signer.Name, date(signer.NotAfter))
	}
	if err := c.CheckSignature(signer); err != nil {
		return Key{}, err
	}
	key := c.Key
	key.Flags &= signer.Flags
	switch {
	case c.FlagsOID != signer.FlagsOID:
		return Key{}, c.refuse(ErrInvalid, "its flags are of another kind than its issuer's")
	case c.NotBefore.After(c.NotAfter):
		return Key{}, c.refuse(ErrInvalid, "it starts on %s, after its end on %s", date(c.NotBefore), date(c.NotAfter))
	case key.IsRoot(): // root and cross certificates are exempt from what follows
	case c.NotAfter.After(signer.NotAfter):
		return Key{}, c.refuse(ErrInvalid, "it ends on %s, after its issuer on %s", date(c.NotAfter), date(signer.NotAfter))
	case c.Expired(today):
		return Key{}, c.refuse(ErrExpired, "it ended on %s", date(c.NotAfter))
	}
	return key, nil
}

// Anchor returns the key of a root certificate as an eGK holds it.
func (c *Certificate) Anchor() Key {
	key := c.Key
	key.Flags &= AnchorFlags
	return key
}

// RootAnchor is [Certificate.Anchor] for a certificate that must be a root's. The key's name has eight bytes.
func (c *Certificate) RootAnchor() (Key, error) {
	key := c.Anchor()
	if !key.IsRoot() || len(key.Name) != 8 {
		return Key{}, report.Errorf("the certificate is not a root's")
	}
	return key, nil
}

func (c *Certificate) refuse(reason error, format string, args ...any) error {
	return report.Errorf("CV certificate %s: %w: %v", c.Name, reason, report.Msg(format, args...))
}

func date(t time.Time) string { return t.Format(time.DateOnly) }
