package batch

import (
	"strings"
	"time"
)

// CertificateRule is what a category demands of a card's X.509 certificates.
// A zero time allows any.
type CertificateRule struct {
	NotBefore time.Time `json:"not_before,omitzero"`
	NotAfter  time.Time `json:"not_after,omitzero"`
	Revoked   bool      `json:"revoked,omitempty"`
}

// String returns the demand in words, such as "valid until 2025-09-30".
func (r CertificateRule) String() string {
	var parts []string
	if !r.NotBefore.IsZero() {
		parts = append(parts, "from "+r.NotBefore.Format(time.DateOnly))
	}
	if !r.NotAfter.IsZero() {
		parts = append(parts, "until "+r.NotAfter.Format(time.DateOnly))
	}
	if len(parts) > 0 {
		parts = []string{"valid " + strings.Join(parts, " ")}
	}
	if r.Revoked {
		parts = append(parts, "revoked")
	}
	return strings.Join(parts, " and ")
}

// FitsDates reports whether a certificate's validity has the rule's days.
func (r CertificateRule) FitsDates(notBefore, notAfter time.Time) bool {
	return onDay(notBefore, r.NotBefore) && onDay(notAfter, r.NotAfter)
}

// onDay reports whether t lies on the wanted day, in UTC or in German time: a
// CA may start the year at 23:00 UTC.
func onDay(t, want time.Time) bool {
	const summerTime = 2 * time.Hour
	day := want.UTC().Truncate(24 * time.Hour)
	return want.IsZero() || !t.Before(day.Add(-summerTime)) && t.Before(day.AddDate(0, 0, 1))
}
