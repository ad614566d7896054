package pki

import (
	"time"

	"github.com/tkpers/tkpers/internal/codec/cert"
	"github.com/tkpers/tkpers/internal/codec/cvc"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/internal/report/option"
)

// cardYears is how long a card's certificates are valid, as on gematik's cards.
const cardYears = 5

func period(from, until time.Time) cert.Validity {
	return cert.Validity{NotBefore: from, NotAfter: until}
}

// lifetime is the validity of everything that a new PKI has. It does not depend
// on the clock, so that it covers expired and future cards, and a card that
// imports a CV certificate never has its date moved by it.
var lifetime = period(
	time.Date(2000, time.January, 1, 0, 0, 0, 0, time.UTC),
	time.Date(2059, time.December, 31, 23, 59, 59, 0, time.UTC),
)

// within returns the part of p that lies in limit.
func within(p, limit cert.Validity) cert.Validity {
	return period(later(p.NotBefore, limit.NotBefore), earlier(p.NotAfter, limit.NotAfter))
}

func earlier(a, b time.Time) time.Time {
	if b.Before(a) {
		return b
	}
	return a
}

func later(a, b time.Time) time.Time {
	if b.After(a) {
		return b
	}
	return a
}

// startingOn returns a card's usual period, from the start of t's day in UTC.
func startingOn(t time.Time) cert.Validity {
	day := t.UTC().Truncate(24 * time.Hour)
	return period(day, day.AddDate(cardYears, 0, 0).Add(-time.Second))
}

// Validity returns the period of a card's X.509 certificates. A start or end that is set in
// demanded is kept, or refused if the CAs do not cover it. One that is zero is chosen to give
// the usual five years, shortened to what the CAs cover.
func (i *Issuer) Validity(demanded cert.Validity) (cert.Validity, error) {
	valid, needed := startingOn(i.Time), period(i.Time, i.Time)
	switch start, end := demanded.NotBefore, demanded.NotAfter; {
	case !start.IsZero() && !end.IsZero():
		valid, needed = demanded, demanded
	case !start.IsZero():
		valid, needed = startingOn(start), period(start, start)
	case !end.IsZero():
		valid, needed = period(end.Add(time.Second).AddDate(-cardYears, 0, 0), end), period(end, end)
	}
	for _, t := range []time.Time{needed.NotBefore, needed.NotAfter} {
		if !i.covered.Covers(t) {
			return cert.Validity{}, report.Msg("the certificates must be valid on %s, but the PKI's CAs are %s", t.UTC().Format(time.DateOnly), i.covered.Describe()).
				Advise("use another %v or another PKI", option.Time)
		}
	}
	return within(valid, i.covered), nil
}

// past returns the issuer's time, or the clock's if that is earlier.
func (i *Issuer) past() time.Time { return earlier(i.Time, time.Now()).UTC().Truncate(time.Second) }

// cvValidity never starts in the future: a card that imports such a certificate
// moves its date there for good (gemSpec_COS 14.8.7.4).
func (i *Issuer) cvValidity() cert.Validity {
	valid := period(i.past(), startingOn(i.Time).NotAfter)
	return within(valid, period(i.pki.CVCA.NotBefore, i.pki.CVCA.NotAfter))
}

// stillServes reports whether a period is the usual one from some day of issue, and not over.
func (i *Issuer) stillServes(p cert.Validity) bool {
	return p.Covers(i.Time) && p.NotAfter.Equal(within(startingOn(p.NotBefore), i.covered).NotAfter)
}

// cvStillServes reports whether a card's CV certificate has begun, and ends when a
// new one would. With keepDates it may also be of an earlier day of issue.
func (i *Issuer) cvStillServes(c *cvc.Certificate, keepDates bool) bool {
	wanted := i.cvValidity()
	switch {
	case c.NotBefore.After(wanted.NotBefore):
		return false
	case keepDates && c.NotAfter.Before(wanted.NotAfter):
		return !c.Expired(i.Time)
	}
	return c.NotAfter.Equal(wanted.NotAfter.Truncate(24 * time.Hour))
}
