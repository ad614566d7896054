package verify

import (
	"crypto/x509"
	"errors"
	"time"

	"github.com/tkpers/tkpers/internal/autcert"
	"github.com/tkpers/tkpers/internal/batch"
	"github.com/tkpers/tkpers/internal/catalog"
	"github.com/tkpers/tkpers/kvnr"
	"github.com/tkpers/tkpers/layout"
)

// certifiedKVNR returns the KVNR in the subject of the AUT certificate, if it
// names a category. Another is a template's, and says nothing of the card.
func (s *subject) certifiedKVNR() string {
	if certificate, err := autcert.Parse(s.Card); err == nil {
		for _, unit := range certificate.Subject.OrganizationalUnit {
			if _, ok := catalog.Lookup(kvnr.KVNR(unit).Category()); ok {
				return unit
			}
		}
	}
	return ""
}

func checkCertificate(s *subject) Outcome {
	certificate, err := autcert.Parse(s.Card)
	switch {
	case errors.Is(err, autcert.ErrNone) && inSet(s) && s.set.certified:
		return Fail.because("%v, unlike others of the set", err)
	case errors.Is(err, autcert.ErrNone):
		return NotChecked.because("%v", err)
	case err != nil:
		return Fail.because("%s: %v", layout.AUTR2048, err)
	case !inSet(s):
		return checkDates(certificate, s.record.Certificates)
	case s.category == nil:
		return noCategory
	case s.category.MayExpireAtIssue() && certificate.NotAfter.Sub(certificate.NotBefore) <= 24*time.Hour:
		return Pass.because("%s", validity(certificate))
	case s.set.year == 0:
		return noYear
	}
	if rule := s.category.Certificates(s.set.year); rule != nil {
		return checkDates(certificate, rule)
	}
	if certificate.NotAfter.Year() < s.set.year || certificate.NotBefore.Year() > s.set.year {
		return Fail.because("%s, so never in %d", validity(certificate), s.set.year)
	}
	return Pass.because("%s", validity(certificate))
}

func checkDates(certificate *x509.Certificate, rule *batch.CertificateRule) Outcome {
	switch {
	case !rule.FitsDates(certificate.NotBefore, certificate.NotAfter):
		return Fail.because("%s, and the category needs one that is %v", validity(certificate), rule)
	case rule.Revoked:
		return NotChecked.because("only the CA's responder can say whether the certificate is revoked")
	}
	return Pass.because("%s", validity(certificate))
}

func validity(c *x509.Certificate) string {
	return "the AUT certificate is " + autcert.Validity(c)
}
