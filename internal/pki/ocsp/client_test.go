package ocsp

import (
	"bytes"
	"errors"
	"fmt"
	"net/http"
	"net/http/httptest"
	"os"
	"strings"
	"testing"
	"time"

	"github.com/tkpers/tkpers/internal/codec/cert"
	"github.com/tkpers/tkpers/internal/testenv"
)

func TestQuery(t *testing.T) {
	for _, ca := range testCAs() {
		server := httptest.NewServer(ca.responder())
		for c, want := range map[*cert.Certificate]Status{ca.good: Good, ca.revoked: Revoked, ca.unknown: Unknown} {
			for _, issuer := range []*cert.Certificate{ca.CA, nil} {
				got, err := Query(t.Context(), server.URL, c, issuer)
				if err != nil {
					t.Fatalf("%s, %v: %v", c.Family, want, err)
				}
				if got.Status != want || got.RevokedAt.Equal(revokedAt) != (want == Revoked) {
					t.Errorf("%s: got %v at %v, want %v", c.Family, got.Status, got.RevokedAt, want)
				}
				if !got.HasNonce || got.HasCertHash != (want != Unknown) {
					t.Errorf("%s: got %+v, want a nonce, and a certHash for a known certificate", c.Family, got)
				}
				if got.Vouched != (issuer != nil) {
					t.Errorf("%s: got Vouched = %t, want %t", c.Family, got.Vouched, issuer != nil)
				}
			}
		}
		server.Close()
	}
}

func TestQueryBearsBadServers(t *testing.T) {
	ca := testCAs()[0]
	for want, handler := range map[string]http.HandlerFunc{
		"HTTP status 307":      func(w http.ResponseWriter, r *http.Request) { http.Redirect(w, r, "/b", http.StatusTemporaryRedirect) },
		"longer than":          func(w http.ResponseWriter, _ *http.Request) { _, _ = w.Write(make([]byte, 2*maxMessage)) },
		"not an OCSP response": func(w http.ResponseWriter, _ *http.Request) { _, _ = w.Write([]byte("<html>")) },
		"tryLater":             func(w http.ResponseWriter, _ *http.Request) { _, _ = w.Write(TryLater.encode()) },
		"no answer":            func(http.ResponseWriter, *http.Request) { panic(http.ErrAbortHandler) },
	} {
		server := httptest.NewServer(handler)
		_, err := Query(t.Context(), server.URL, ca.good, ca.CA)
		if !strings.Contains(fmt.Sprint(err), want) || errors.Is(err, ErrUnreachable) != (want == "no answer") {
			t.Errorf("%v, want %s", err, want)
		}
		server.Close()
	}
	if _, err := Query(t.Context(), "", ca.good, ca.CA); !strings.Contains(fmt.Sprint(err), "not an http") {
		t.Errorf("no address: %v", err)
	}
}

func TestClientRefusesWrongAnswers(t *testing.T) {
	ca, twin, now := testCAs()[0], newTestCA(cert.E256), time.Now() // the twin has the same names
	req := ca.request(serialGood, octets([]byte("nonce")))
	answer := func(a Authority, req request) []byte { return must(ca.responder().answer(t.Context(), a, req)) }
	signedBy := func(signer *cert.Certificate) []byte { return answer(Authority{ca.CA, signer, ca.Key}, req) }
	for _, c := range []struct {
		want   string
		der    []byte
		about  *cert.Certificate
		issuer *cert.Certificate
		now    time.Time
	}{
		{"nonce", answer(ca.Authority, ca.request(serialGood, octets([]byte("other")))), ca.good, ca.CA, now},
		{"about another", answer(ca.Authority, ca.request(serialRevoked, req.nonce)), ca.good, ca.CA, now},
		{"certHash", signedBy(ca.Signer), ca.issue(cert.ENCV, serialGood, ca.Key, now), ca.CA, now},
		{"answer's signature", bytes.Replace(signedBy(ca.Signer), []byte("nonce"), []byte("Nonce"), 1), ca.good, ca.CA, now},
		{"OCSPSigning", signedBy(ca.revoked), ca.good, ca.CA, now},
		{"valid from", signedBy(ca.issue(cert.OCSPSigner, 3, ca.Key, now.AddDate(0, 0, -2))), ca.good, ca.CA, now},
		{"answer's signer", answer(Authority{ca.CA, twin.Signer, twin.Key}, req), ca.good, ca.CA, now},
		{"not of the certificate's CA", answer(Authority{ca.CA, twin.Signer, twin.Key}, req), ca.good, nil, now},
		{"future", signedBy(ca.Signer), ca.good, ca.CA, now.Add(-time.Minute)},
	} {
		if _, err := checkResponse(c.der, req, c.about, c.issuer, c.now); !strings.Contains(fmt.Sprint(err), c.want) {
			t.Errorf("%v, want %s", err, c.want)
		}
	}
}

func TestClientReadsOpenSSLsAnswers(t *testing.T) {
	t.Chdir(t.TempDir())
	for _, ca := range testCAs() {
		req := ca.request(serialRevoked, octets([]byte("nonce")))
		for name, content := range map[string][]byte{
			"ca.pem": ca.CA.PEM(), "signer.pem": append(ca.Signer.PEM(), must(cert.KeyPEM(ca.Key))...), "request": req.encode(),
			"index": fmt.Appendf(nil, "R\t490101000000Z\t240506070809Z,keyCompromise\t%X\tunknown\t/CN=card\n", serialRevoked),
		} {
			if err := os.WriteFile(name, content, 0o600); err != nil {
				t.Fatal(err)
			}
		}
		testenv.Run(t, nil, "openssl", strings.Fields("ocsp -index index -CA ca.pem -rsigner signer.pem -nmin 5 -reqin request -respout response")...)
		der := must(os.ReadFile("response"))
		got, err := checkResponse(der, req, ca.revoked, ca.CA, time.Now())
		if err != nil {
			t.Fatalf("%s: %v", ca.CA.Family, err)
		}
		if got.Status != Revoked || !got.RevokedAt.Equal(revokedAt) {
			t.Errorf("%s: got %v at %v, want revoked at %v", ca.CA.Family, got.Status, got.RevokedAt, revokedAt)
		}
		if !got.HasNonce || got.HasCertHash {
			t.Errorf("%s: got %+v, want a nonce and no certHash", ca.CA.Family, got)
		}
		if _, err := checkResponse(der, req, ca.revoked, ca.CA, time.Now().Add(time.Hour)); !strings.Contains(fmt.Sprint(err), "out of date") {
			t.Errorf("an hour later: %v", err)
		}
	}
}

func FuzzParseResponse(f *testing.F) {
	ca := testCAs()[0]
	f.Add(ca.responder().Respond(f.Context(), ca.request(serialRevoked, octets([]byte("nonce"))).encode()))
	f.Fuzz(func(t *testing.T, der []byte) {
		if r, err := parseResponse(der); err == nil && (!bytes.Contains(der, r.data) || !bytes.Contains(r.data, r.nonce)) {
			t.Errorf("%X: the nonce is not among the signed bytes", der)
		}
	})
}
