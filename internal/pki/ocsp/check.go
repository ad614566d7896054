package ocsp

import (
	"bytes"
	"crypto"
	"crypto/x509/pkix"
	"encoding/asn1"
	"slices"
	"time"

	"golang.org/x/crypto/cryptobyte"
	tag "golang.org/x/crypto/cryptobyte/asn1"

	"github.com/tkpers/tkpers/internal/codec/cert"
	"github.com/tkpers/tkpers/internal/report"
)

// clockTolerance is the difference of clocks that a client tolerates (gemSpec_PKI 9.1.2.2).
const clockTolerance = 37500 * time.Millisecond

// checkResponse returns what a response says of c, if it answers req and can be believed.
func checkResponse(der []byte, req request, c, issuer *cert.Certificate, now time.Time) (Answer, error) {
	r, err := parseResponse(der)
	if err != nil {
		return Answer{}, err
	}
	signer, err := r.signer(issuer)
	if err != nil {
		return Answer{}, err
	}
	if err := checkSigner(signer, c, issuer, now); err != nil {
		return Answer{}, report.Errorf("the answer's signer %q: %w", signer.Subject.CommonName(), err)
	}
	i := slices.IndexFunc(r.singles, func(s single) bool { return s.id.equal(req.ids[0]) })
	if i < 0 {
		return Answer{}, report.Errorf("the answer is about another certificate")
	}
	s := r.singles[i]
	switch {
	case r.nonce != nil && !bytes.Equal(r.nonce, req.nonce):
		return Answer{}, report.Errorf("the answer's nonce is not the request's")
	case s.certHash != nil && !isHashOf(s.certHash, c):
		return Answer{}, report.Errorf("the answer's certHash is that of another certificate with this serial number")
	case s.thisUpdate.After(now.Add(clockTolerance)):
		return Answer{}, report.Msg("the answer is dated %s, in the future", s.thisUpdate.Format(time.RFC3339)).Advise("compare the clocks")
	case !s.nextUpdate.IsZero() && s.nextUpdate.Before(now.Add(-clockTolerance)):
		return Answer{}, report.Errorf("the answer is out of date since %s", s.nextUpdate.Format(time.RFC3339))
	}
	return Answer{
		Status: s.status, RevokedAt: s.revokedAt, Signer: signer,
		Vouched: issuer != nil, HasNonce: r.nonce != nil, HasCertHash: s.certHash != nil,
	}, nil
}

// signer returns the certificate whose key has signed r: the CA's, or one that r carries.
func (r *response) signer(issuer *cert.Certificate) (*cert.Certificate, error) {
	for _, der := range r.certificates[:min(len(r.certificates), maxCertificates)] {
		if c, err := cert.Parse(der); err == nil && cert.Verify(c.PublicKey, r.data, r.signature) == nil {
			return c, nil
		}
	}
	if issuer != nil && cert.Verify(issuer.PublicKey, r.data, r.signature) == nil {
		return issuer, nil
	}
	return nil, report.Errorf("the answer's signature does not verify, with SHA-256 and the certificates at hand")
}

// maxCertificates bounds the work of finding an answer's signer.
const maxCertificates = 8

// checkSigner checks that signer is c's CA, or that this CA lets it answer (RFC 6960 4.2.2.2).
func checkSigner(signer, c, issuer *cert.Certificate, now time.Time) error {
	switch {
	case issuer != nil && bytes.Equal(signer.Raw, issuer.Raw), issuer == nil && c.CheckSignatureFrom(signer) == nil:
		return nil
	case !bytes.Equal(signer.RawIssuer, c.RawIssuer), issuer == nil && !bytes.Equal(signer.AuthorityKeyID, c.AuthorityKeyID):
		return report.Errorf("it is not of the certificate's CA")
	case !signsOCSP(signer):
		return report.Errorf("it lacks the extended key usage OCSPSigning")
	case !signer.Covers(now):
		return report.Errorf("it is %s", signer.Describe())
	case issuer != nil:
		return signer.CheckSignatureFrom(issuer)
	}
	return nil
}

// signsOCSP reports whether c has the extended key usage of a responder.
func signsOCSP(c *cert.Certificate) bool {
	var fields struct {
		TBS struct {
			Version, Serial, Algorithm, Issuer, Validity, Subject, Key asn1.RawValue

			Extensions []pkix.Extension `asn1:"explicit,tag:3"`
		}
	}
	_, err := asn1.Unmarshal(c.Raw, &fields)
	return err == nil && slices.ContainsFunc(fields.TBS.Extensions, func(e pkix.Extension) bool {
		var purposes []asn1.ObjectIdentifier
		_, err := asn1.Unmarshal(e.Value, &purposes)
		return e.Id.Equal(oidExtendedKeyUsage) && err == nil && slices.ContainsFunc(purposes, oidOCSPSigning.Equal)
	})
}

func isHashOf(certHash cryptobyte.String, c *cert.Certificate) bool {
	var h crypto.Hash
	var sum []byte
	return certHash.ReadASN1(&certHash, tag.SEQUENCE) && readHashAlgorithm(&certHash, &h) &&
		certHash.ReadASN1Bytes(&sum, tag.OCTET_STRING) && bytes.Equal(sum, digest(h, c.Raw))
}
