package batch

import (
	"time"

	"github.com/tkpers/tkpers/internal/report"
)

// CertificateRule is what a category demands of a card's X.509 certificates.
// A zero time allows any.
type CertificateRule struct {
	NotBefore time.Time `json:"not_before,omitzero"`
	NotAfter  time.Time `json:"not_after,omitzero"`
	Revoked   bool      `json:"revoked,omitempty"`
}

// Tell returns the demand in words, such as "valid until 2025-09-30".
func (r CertificateRule) Tell() report.Message {
	var valid report.Message
	switch from, until := r.NotBefore.Format(time.DateOnly), r.NotAfter.Format(time.DateOnly); {
	case !r.NotBefore.IsZero() && !r.NotAfter.IsZero():
		valid = report.Msg("valid from %s until %s", from, until)
	case !r.NotBefore.IsZero():
		valid = report.Msg("valid from %s", from)
	case !r.NotAfter.IsZero():
		valid = report.Msg("valid until %s", until)
	case r.Revoked:
		return report.Msg("revoked")
	}
	if r.Revoked {
		return report.Msg("%v and revoked", valid)
	}
	return valid
}

func (r CertificateRule) String() string { return r.Tell().String() }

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
