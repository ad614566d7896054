package order

import (
	"github.com/tkpers/tkpers/iccsn"
	"github.com/tkpers/tkpers/internal/codec/cert"
	"github.com/tkpers/tkpers/internal/pki"
	"github.com/tkpers/tkpers/internal/report"
)

// Request returns what the certificates of a numbered row are to say.
func (m *Maker) Request(row *Row, number iccsn.ICCSN) pki.Request {
	request := pki.Request{ICCSN: number, Holder: m.states(row).before}
	request.Demanded, request.Revoked = m.demands(row)
	return request
}

// demands returns what a row's category demands of its certificates.
func (t *terms) demands(row *Row) (period cert.Validity, revoked bool) {
	rule := row.category().Certificates(t.year())
	if rule == nil {
		return cert.Validity{}, false
	}
	return cert.Validity{NotBefore: rule.NotBefore, NotAfter: rule.NotAfter}, rule.Revoked
}

// checkValidity finds a category whose dates the CAs do not cover.
func (c *Checker) checkValidity(row *Row) []report.Fault {
	if c.documents.issuer == nil {
		return nil
	}
	demanded, _ := c.demands(row)
	if _, err := c.documents.issuer.Validity(demanded); err != nil {
		return []report.Fault{c.fault(row.Number, categoryColumn, Contradiction, row.Category, err)}
	}
	return nil
}
