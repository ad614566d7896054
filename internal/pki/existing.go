package pki

import (
	"bytes"
	"crypto/x509"
	"slices"

	"github.com/tkpers/tkpers/internal/codec/cert"
	"github.com/tkpers/tkpers/internal/report"
)

// ExistingCA names the files of a CA from elsewhere, in PEM or DER. Certificate
// may also hold the certificates above it, in any order.
type ExistingCA struct{ Key, Certificate string }

// adopt makes an existing CA the eGK CA of its family.
func (p *PKI) adopt(existing ExistingCA) error {
	key, err := load(existing.Key, cert.LoadKey)
	if err != nil {
		return err
	}
	all, err := load(existing.Certificate, cert.Load)
	if err != nil {
		return report.Msg("%w", err).Advise("give the CA's certificate, and of those above it only such with an RSA or brainpoolP256r1 key")
	}
	at := slices.IndexFunc(all, func(c *cert.Certificate) bool { return c.Matches(key) })
	if at < 0 {
		return report.Msg("%s holds no certificate for the key in %s", existing.Certificate, existing.Key).
			Advise("give a CA's key with its own certificate")
	}
	own := all[at]
	ca := p.ca(own.Family, cert.EGKCA)
	switch {
	case !own.IsCA || own.Usage != 0 && own.Usage&x509.KeyUsageCertSign == 0:
		return report.Errorf("%s is not a CA's certificate: it needs basicConstraints CA:TRUE, and keyCertSign if it has a key usage", existing.Certificate)
	case ca.Certificate != nil:
		return report.Msg("%s is a second CA of the family %s", existing.Certificate, own.Family).
			Advise("give one with an RSA key, one with a brainpool key, or both")
	}
	ca.Certificate, ca.Key, ca.Chain = own, key, chainOf(own, slices.Delete(all, at, at+1))
	return nil
}

// chainOf picks the certificates above c from others, by their names.
func chainOf(c *cert.Certificate, others []*cert.Certificate) []*cert.Certificate {
	at := slices.IndexFunc(others, func(other *cert.Certificate) bool { return bytes.Equal(other.RawSubject, c.RawIssuer) })
	if at < 0 || bytes.Equal(c.RawSubject, c.RawIssuer) {
		return nil
	}
	issuer := others[at]
	return append([]*cert.Certificate{issuer}, chainOf(issuer, slices.Delete(others, at, at+1))...)
}
