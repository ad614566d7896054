package ocsp

import (
	"bytes"
	"context"
	"crypto"
	"math/big"
	"slices"
	"time"

	"github.com/tkpers/tkpers/internal/codec/cert"
	"github.com/tkpers/tkpers/internal/report"
)

// An Authority is a CA with the signer that answers for it.
type Authority struct {
	CA, Signer *cert.Certificate
	// Key is the signer's.
	Key crypto.Signer
}

// A Record is what a PKI knows of a serial number. The zero value means that it has not issued
// the number.
type Record struct {
	DER []byte
	// Revoked is zero for a certificate that is good.
	Revoked time.Time
}

// A Responder answers for some CAs. It caches nothing, and calls its functions
// from many goroutines.
type Responder struct {
	Authorities []Authority
	// Further returns CAs that may come into being while the responder runs. It may be nil.
	Further func() ([]Authority, error)
	// Lookup returns the record of a serial number, whichever of the CAs issued it.
	Lookup func(ctx context.Context, serial *big.Int) (Record, error)
	// Log gets a line for each status and each refusal; failed is true for a fault of the
	// responder itself.
	Log func(line report.Message, failed bool)
}

// Respond returns the OCSPResponse to a request, which may be any bytes. The CA of the
// request's first certificate answers, and calls the certificates of other CAs unknown.
func (r *Responder) Respond(ctx context.Context, der []byte) []byte {
	req, ok := parseRequest(der)
	if !ok {
		return r.refuse(MalformedRequest, report.Errorf("not an OCSP request, or one beyond the limits"))
	}
	isAsked := func(a Authority) bool { return req.ids[0].issuedBy(a.CA) }
	authorities := r.Authorities
	if r.Further != nil && !slices.ContainsFunc(authorities, isAsked) {
		var err error
		if authorities, err = r.Further(); err != nil {
			return r.refuse(InternalError, err)
		}
	}
	i := slices.IndexFunc(authorities, isAsked)
	if i < 0 {
		return r.refuse(Unauthorized, report.Errorf("the request names a CA that is not of this PKI"))
	}
	answer, err := r.answer(ctx, authorities[i], req)
	switch {
	case err == nil:
		return answer
	case ctx.Err() != nil:
		return r.refuse(TryLater, err)
	}
	return r.refuse(InternalError, err)
}

func (r *Responder) refuse(refusal Refusal, reason error) []byte {
	r.Log(report.Msg("%v: %w", refusal, reason), refusal == InternalError || refusal == TryLater)
	return refusal.encode()
}

func (r *Responder) answer(ctx context.Context, a Authority, req request) ([]byte, error) {
	now := time.Now()
	singles := make([]single, len(req.ids))
	for i, id := range req.ids {
		singles[i] = single{id: id, thisUpdate: now}
		if err := r.fill(ctx, a.CA, &singles[i]); err != nil {
			return nil, err
		}
	}
	data := responseData(digest(crypto.SHA1, a.Signer.PublicKeyBits), now, singles, req.nonce)
	signature, err := cert.Sign(a.Key, data)
	if err != nil {
		return nil, err
	}
	for _, s := range singles {
		r.Log(report.Msg("%s: serial %.20X of %s", s.status, s.id.serial.Bytes(), a.CA.Subject.CommonName()), false)
	}
	signed := response{
		data: data, algorithm: encode(a.Signer.Family.AddSignatureAlgorithm), signature: signature,
		certificates: [][]byte{a.Signer.Raw},
	}
	return signed.encode(), nil
}

// fill sets the status of s, if ca has issued its certificate.
func (r *Responder) fill(ctx context.Context, ca *cert.Certificate, s *single) error {
	if !s.id.issuedBy(ca) {
		return nil
	}
	record, err := r.Lookup(ctx, s.id.serial)
	if err != nil || record.DER == nil {
		return err
	}
	c, err := cert.Parse(record.DER)
	if err != nil {
		return report.Errorf("the certificate with serial %X: %w", s.id.serial, err)
	}
	if !bytes.Equal(c.RawIssuer, ca.RawSubject) || c.Family != ca.Family {
		return nil
	}
	s.status, s.certHash = Good, newCertHash(c.Raw)
	if !record.Revoked.IsZero() {
		s.status, s.revokedAt = Revoked, record.Revoked
	}
	return nil
}
