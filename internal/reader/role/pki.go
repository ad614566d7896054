package role

import (
	"bytes"
	"context"
	"crypto/ecdsa"
	"errors"

	"github.com/tkpers/tkpers/internal/codec/cert"
	"github.com/tkpers/tkpers/internal/codec/cvc"
	"github.com/tkpers/tkpers/internal/pki"
	"github.com/tkpers/tkpers/internal/report"
)

// physician is a role whose key is in memory.
type physician struct {
	chain
	key *ecdsa.PrivateKey
}

func (p physician) Sign(token []byte) ([]byte, error) { return cvc.Token(token).Sign(p.key) }

func fromPKI(dir string) (Holder, error) {
	p, err := pki.Open(dir)
	if err != nil {
		return Holder{}, err
	}
	certificates, err := newChain(p.Physician.RoleCA.Certificate, p.Physician.Role.Certificate)
	if err != nil {
		return Holder{}, report.Errorf("the physician of %s: %w", dir, err)
	}
	return Holder{Role: physician{certificates, p.Physician.Role.PrivateKey}, pki: p}, nil
}

// Revoked reports whether the role comes from a PKI that has issued and revoked a certificate.
func (h Holder) Revoked(c *cert.Certificate) (bool, error) {
	if h.pki == nil {
		return false, nil
	}
	// A card in progress is finished, also after an interrupt.
	entry, err := h.pki.Lookup(context.Background(), c.Serial)
	if errors.Is(err, pki.ErrNotIssued) {
		return false, nil
	}
	return bytes.Equal(entry.DER, c.Raw) && !entry.Revoked.IsZero(), err
}
