package role

import (
	"crypto/ecdsa"
	"errors"

	"github.com/tkpers/tkpers/internal/pki/cert"
	"github.com/tkpers/tkpers/internal/pki/cvc"
)

// physician is a role whose key is in memory.
type physician struct {
	chain
	key *ecdsa.PrivateKey
}

func (p physician) Sign(token []byte) ([]byte, error) { return cvc.Token(token).Sign(p.key) }

func fromPKI(string) (Holder, error) { return Holder{}, errors.ErrUnsupported }

// Revoked reports whether the role's PKI, if it has one, has revoked a certificate.
func (h Holder) Revoked(*cert.Certificate) (bool, error) { return false, nil }
