package ocsp

import (
	"context"
	"crypto"
	"errors"
	"math/big"
	"sync"
	"time"

	"github.com/tkpers/tkpers/internal/codec/cert"
	"github.com/tkpers/tkpers/internal/report"
)

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

// The serial numbers of a testCA's certificates.
const (
	serialGood = 100 + iota
	serialRevoked
	serialUnknown
	serialBroken // the lookup fails
)

var revokedAt = time.Date(2024, 5, 6, 7, 8, 9, 0, time.UTC)

type testCA struct {
	Authority
	caKey                  crypto.Signer
	good, revoked, unknown *cert.Certificate
}

var testCAs = sync.OnceValue(func() []*testCA { return []*testCA{newTestCA(cert.E256), newTestCA(cert.R2048)} })

func newTestCA(f cert.Family) *testCA {
	ca := &testCA{caKey: must(f.GenerateKey())}
	ca.Key = must(f.GenerateKey())
	ca.CA = ca.issue(cert.Root, 1, ca.caKey, time.Now())
	ca.Signer = ca.issue(cert.OCSPSigner, 2, ca.Key, time.Now())
	ca.good = ca.issue(cert.AUTN, serialGood, ca.Key, time.Now())
	ca.revoked = ca.issue(cert.AUTN, serialRevoked, ca.Key, time.Now())
	ca.unknown = ca.issue(cert.AUTN, serialUnknown, ca.Key, time.Now())
	return ca
}

// issue returns a certificate that is valid for a day before and after some time.
func (ca *testCA) issue(p *cert.Profile, serial int64, key crypto.Signer, around time.Time) *cert.Certificate {
	return must(cert.Issue(cert.Request{
		Profile: p, Serial: big.NewInt(serial), PublicKey: key.Public(), OCSP: "http://127.0.0.1/",
		Subject:  cert.Subject{Organization: "Test", CommonName: p.Name, IK: "109500969", Pseudonym: "0123456789ABCDEF0123"},
		Validity: cert.Validity{NotBefore: around.AddDate(0, 0, -1), NotAfter: around.AddDate(0, 0, 1)},
	}, ca.CA, ca.caKey))
}

func (ca *testCA) responder() *Responder {
	return &Responder{Authorities: []Authority{ca.Authority}, Log: func(report.Message, bool) {}, Lookup: ca.lookup}
}

func (ca *testCA) lookup(_ context.Context, serial *big.Int) (Record, error) {
	switch serial.Int64() {
	case serialGood:
		return Record{DER: ca.good.Raw}, nil
	case serialRevoked:
		return Record{DER: ca.revoked.Raw, Revoked: revokedAt}, nil
	case serialBroken:
		return Record{}, errors.New("the disk failed")
	}
	return Record{}, nil
}

func (ca *testCA) request(serial int64, nonce []byte) request {
	id := newCertID(digest(crypto.SHA1, ca.CA.RawSubject), digest(crypto.SHA1, ca.CA.PublicKeyBits), big.NewInt(serial))
	return request{ids: []certID{id}, nonce: nonce}
}
