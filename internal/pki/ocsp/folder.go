package ocsp

import (
	"context"
	"errors"
	"math/big"

	"github.com/tkpers/tkpers/internal/pki"
	"github.com/tkpers/tkpers/internal/report"
)

// NewResponder returns the responder of a PKI's CAs. It reads the folder's list
// of certificates at each request, so it sees what other processes issue and revoke.
func NewResponder(p *pki.PKI, log func(line report.Message, failed bool)) *Responder {
	r := &Responder{Log: log, Lookup: func(ctx context.Context, serial *big.Int) (Record, error) {
		entry, err := p.Lookup(ctx, serial)
		if errors.Is(err, pki.ErrNotIssued) {
			return Record{}, nil
		}
		return Record{DER: entry.DER, Revoked: entry.Revoked}, err
	}}
	for _, ca := range p.CAs {
		r.Authorities = append(r.Authorities, authorityOf(ca))
	}
	r.Further = func() ([]Authority, error) {
		service, err := p.ListService()
		if service == nil {
			return nil, err
		}
		return []Authority{authorityOf(service.CA)}, nil
	}
	return r
}

func authorityOf(ca *pki.CA) Authority {
	return Authority{CA: ca.Certificate, Signer: ca.Signer.Certificate, Key: ca.Signer.Key}
}
