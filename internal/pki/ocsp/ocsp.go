// Package ocsp is a responder and a client for the status of certificates, following RFC 6960
// and gemSpec_PKI 9.1. It works with RSA and brainpool keys.
package ocsp

import (
	"fmt"
	"time"

	"github.com/tkpers/tkpers/internal/report"
)

// Status is what a responder says of a certificate.
type Status uint8

// The zero value is Unknown.
const (
	Unknown Status = iota
	Good           // issued and not revoked, whatever its dates
	Revoked
)

func (s Status) String() string { return s.Tell().String() }

// Tell returns the status as a word.
func (s Status) Tell() report.Message {
	return report.Msg("%s", [...]report.Phrase{"unknown", "good", "revoked"}[s])
}

// A Refusal is a responder's unsigned answer in place of a status.
type Refusal uint8

// The values of OCSPResponseStatus other than successful.
const (
	MalformedRequest Refusal = 1
	InternalError    Refusal = 2
	TryLater         Refusal = 3
	SigRequired      Refusal = 5
	Unauthorized     Refusal = 6
)

func (r Refusal) Error() string {
	switch r {
	case MalformedRequest:
		return "malformedRequest"
	case InternalError:
		return "internalError"
	case TryLater:
		return "tryLater"
	case SigRequired:
		return "sigRequired"
	case Unauthorized:
		return "unauthorized"
	}
	return fmt.Sprintf("response status %d", uint8(r))
}

const (
	requestType  = "application/ocsp-request"
	responseType = "application/ocsp-response"

	maxNonce   = 32       // bytes; gemSpec_PKI 9.1.1.1
	maxMessage = 64 << 10 // bytes of a request or response
	// timeout bounds each half of an exchange in the responder, and a whole one in the client.
	timeout = 10 * time.Second
)
