package ocsp

import (
	"bytes"
	"context"
	"crypto"
	"crypto/rand"
	"errors"
	"io"
	"net/http"
	"net/url"
	"time"

	"github.com/tkpers/tkpers/internal/codec/cert"
	"github.com/tkpers/tkpers/internal/report"
)

// ErrUnreachable means that no answer came, so a caller may skip further requests to the same
// responder.
var ErrUnreachable = report.Errorf("no answer")

// An Answer is what a responder says about a certificate.
type Answer struct {
	Status Status
	// RevokedAt is set if the status is Revoked.
	RevokedAt time.Time
	// Signer has signed the answer.
	Signer *cert.Certificate
	// Vouched says that the CA's key was at hand, and has signed Signer.
	// Otherwise Signer merely names the right CA.
	Vouched bool
	// HasNonce and HasCertHash say which of these the answer had. Both are
	// optional for an eGK, and an answer with a wrong one is an error.
	HasNonce, HasCertHash bool
}

// Query asks the responder at address, which is usually c.OCSP, for the status
// of c, and checks the answer. The issuer is nil if the CA's certificate is not
// at hand. The error may wrap [ErrUnreachable] or a [Refusal].
func Query(ctx context.Context, address string, c, issuer *cert.Certificate) (Answer, error) {
	keyID := c.AuthorityKeyID // in the TI, the SHA-1 of the CA's key
	if issuer != nil {
		keyID = digest(crypto.SHA1, issuer.PublicKeyBits)
	}
	if len(keyID) != crypto.SHA1.Size() {
		return Answer{}, report.Errorf("the certificate does not name its CA's key by a hash, so a request needs the CA's certificate")
	}
	nonce := make([]byte, maxNonce)
	_, _ = rand.Read(nonce) // it never fails
	req := request{ids: []certID{newCertID(digest(crypto.SHA1, c.RawIssuer), keyID, c.Serial)}, nonce: octets(nonce)}
	der, err := post(ctx, address, req.encode())
	var answer Answer
	if err == nil {
		answer, err = checkResponse(der, req, c, issuer, time.Now())
	}
	if err != nil {
		return Answer{}, report.Errorf("responder %q: %w", address, err)
	}
	return answer, nil
}

// post follows no redirect: the address comes from a card, and is the only one asked.
func post(ctx context.Context, address string, body []byte) ([]byte, error) {
	req, err := http.NewRequestWithContext(ctx, http.MethodPost, address, bytes.NewReader(body))
	if err != nil || req.URL.Host == "" || req.URL.Scheme != "http" && req.URL.Scheme != "https" {
		return nil, report.Errorf("not an http or https URL")
	}
	req.Header.Set("Content-Type", requestType)
	req.Header["Idempotency-Key"] = nil // is not sent, but allows a retry when a kept connection has closed
	client := http.Client{Timeout: timeout, CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse }}
	resp, err := client.Do(req)
	if cause, ok := errors.AsType[*url.Error](err); ok {
		err = cause.Err // without the address
	}
	if err != nil {
		return nil, report.Errorf("%w: %w", ErrUnreachable, err)
	}
	defer resp.Body.Close()
	if resp.StatusCode != http.StatusOK {
		return nil, report.Errorf("HTTP status %d", resp.StatusCode)
	}
	der, err := io.ReadAll(io.LimitReader(resp.Body, maxMessage+1))
	switch {
	case err != nil:
		return nil, report.Errorf("%w: %w", ErrUnreachable, err)
	case len(der) > maxMessage:
		return nil, report.Errorf("the answer is longer than %d bytes", maxMessage)
	}
	return der, nil
}
