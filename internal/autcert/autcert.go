// Package autcert reads a card's AUT certificate.
package autcert

import (
	"crypto/x509"
	"errors"
	"fmt"
	"time"

	"github.com/tkpers/tkpers/internal/tlv"
	"github.com/tkpers/tkpers/layout"
)

// ErrNone means that the certificate's file is absent, unread or unused.
var ErrNone = errors.New("the card has no AUT certificate")

// Parse returns the certificate, which zeros may follow in its file.
func Parse(card layout.Card) (*x509.Certificate, error) {
	file := card.Files[layout.AUTR2048].Data
	if len(file) == 0 || file[0] == 0 {
		return nil, ErrNone
	}
	der, _, _ := tlv.Next(file) // what it cannot cut out is no certificate either
	return x509.ParseCertificate(der.Raw)
}

// Validity returns a certificate's days, as in "valid from 2020-01-01 until 2024-12-31".
func Validity(c *x509.Certificate) string {
	return fmt.Sprintf("valid from %s until %s", c.NotBefore.Format(time.DateOnly), c.NotAfter.Format(time.DateOnly))
}
