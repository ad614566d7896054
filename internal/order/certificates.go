package order

import (
	"github.com/tkpers/tkpers/iccsn"
	"github.com/tkpers/tkpers/internal/codec/cert"
	"github.com/tkpers/tkpers/internal/pki"
	"github.com/tkpers/tkpers/layout/nfdm"
)

// Request returns what the certificates of a numbered row are to say.
func (o *Order) Request(row *Row, number iccsn.ICCSN) pki.Request {
	request := pki.Request{ICCSN: number, Holder: o.states(row).before}
	request.Demanded, request.Revoked = o.demands(row)
	return request
}

// demands returns what a row's category demands of its certificates.
func (o *Order) demands(row *Row) (period cert.Validity, revoked bool) {
	rule := row.category().Certificates(o.year())
	if rule == nil {
		return cert.Validity{}, false
	}
	return cert.Validity{NotBefore: rule.NotBefore, NotAfter: rule.NotAfter}, rule.Revoked
}

// checkValidity finds a category whose dates the CAs do not cover.
func (o *Order) checkValidity(row *Row) []Fault {
	if o.Issuer == nil {
		return nil
	}
	demanded, _ := o.demands(row)
	if _, err := o.Issuer.Validity(demanded); err != nil {
		return []Fault{o.fault(row.Number, categoryColumn, Contradiction, row.Category, err.Error())}
	}
	return nil
}

// pack returns the files that hold a document. With an issuer, an NFD that has
// no signature gets the test physician's, and must fit with it.
func (o *Order) pack(kind nfdm.Kind, xml []byte, signed bool) (Files, error) {
	if o.Issuer == nil || kind != nfdm.NFD || signed {
		return nfdm.Build(kind, xml, o.Settings.Time)
	}
	return o.Issuer.SignedNFD(xml)
}
