package verify

import (
	"context"
	"errors"

	"github.com/tkpers/tkpers/internal/codec/cert"
	"github.com/tkpers/tkpers/internal/pki/ocsp"
	"github.com/tkpers/tkpers/internal/report"
)

// Responders returns a [Probe.Ask] that asks the responder which a certificate
// names. One that was silent is not asked again, so a set waits for it only once.
func Responders(ctx context.Context) func(c, issuer *cert.Certificate) Answer {
	silent := map[string]error{"": report.Errorf("the certificate names no responder")}
	return func(c, issuer *cert.Certificate) Answer {
		if err := silent[c.OCSP]; err != nil {
			return Answer{Err: err}
		}
		answer, err := ocsp.Query(ctx, c.OCSP, c, issuer)
		if errors.Is(err, ocsp.ErrUnreachable) {
			silent[c.OCSP] = err
		}
		return Answer{answer.Status, err}
	}
}
