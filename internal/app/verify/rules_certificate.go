package verify

import (
	"bytes"
	"fmt"
	"strings"
	"time"

	"github.com/tkpers/tkpers/internal/batch"
	"github.com/tkpers/tkpers/internal/order/catalog"
	"github.com/tkpers/tkpers/internal/pki/ocsp"
	"github.com/tkpers/tkpers/kvnr"
	"github.com/tkpers/tkpers/layout"
	"github.com/tkpers/tkpers/writer"
)

// certifiedKVNR returns the KVNR in the subject of an AUT certificate, if it
// names a category. Another is a template's, and says nothing of the card.
func (s *subject) certifiedKVNR() string {
	for _, c := range s.aut() {
		if _, ok := catalog.Lookup(kvnr.KVNR(c.Subject.KVNR()).Category()); ok {
			return c.Subject.KVNR()
		}
	}
	return ""
}

// checkCertificate holds every certificate against the category (Card-G2-A_3545).
func checkCertificate(s *subject) Outcome {
	const none = "the card has no AUT certificate"
	switch {
	case len(s.aut()) == 0 && inSet(s) && s.set.certified:
		return Fail.because("%s, unlike others of the set", none)
	case len(s.aut()) == 0:
		return NotChecked.because(none)
	case inSet(s) && s.category == nil:
		return noCategory
	case inSet(s) && s.set.year == 0 && !s.endsAtIssue(s.aut()[0]):
		return noYear
	}
	rule := s.certificateRule()
	faults := s.faultsOfEach(func(c certificate) []string {
		switch {
		case s.endsAtIssue(c):
		case rule != nil && !rule.FitsDates(c.NotBefore, c.NotAfter):
			return []string{fmt.Sprintf("%s, and the category needs them %v", c.Days(), rule)}
		case rule == nil && (c.NotAfter.Year() < s.set.year || c.NotBefore.Year() > s.set.year):
			return []string{fmt.Sprintf("%s, so never in %d", c.Days(), s.set.year)}
		}
		return nil
	})
	if faults == nil && rule != nil && rule.Revoked {
		return s.checkRevoked()
	}
	return Fail.ifAny(faults, Pass.because("the certificates are %s", s.held[0].Days()))
}

// certificateRule returns what the batch or the set demands, or nil.
func (s *subject) certificateRule() *batch.CertificateRule {
	switch {
	case s.record != nil:
		return s.record.Certificates
	case inSet(s) && s.category != nil:
		return s.category.Certificates(s.set.year)
	}
	return nil
}

// endsAtIssue reports whether a certificate has the other form that the annex gives 083.
func (s *subject) endsAtIssue(c certificate) bool {
	return inSet(s) && s.category.MayExpireAtIssue() && c.NotAfter.Sub(c.NotBefore) <= 24*time.Hour
}

func (s *subject) checkRevoked() Outcome {
	if s.Answers == nil {
		return NotChecked.because("only the CA's responder can say whether the certificate is revoked: give --ocsp")
	}
	var faults, open remarks
	for _, c := range s.aut() {
		if a := s.Answers[c.file()]; a.Err != nil {
			open.add(c.place, "the responder has not said whether it is revoked")
		} else if a.Status != ocsp.Revoked {
			faults.add(c.place, fmt.Sprintf("%v, and the category needs it revoked", a.Status))
		}
	}
	return Fail.ifAny(faults.lines(), NotChecked.ifAny(open.lines(), Pass.because("the responder says that the AUT certificate is revoked")))
}

func askedResponder(s *subject) bool { return s.Answers != nil }

// checkAnswers leaves it to checkCertificate to demand a revocation.
func checkAnswers(s *subject) Outcome {
	if !isCertified(s) {
		return NotChecked.because("the card has no X.509 certificate")
	}
	var said remarks
	result := Pass
	for _, c := range s.held {
		a := s.Answers[c.file()]
		switch {
		case a.Err != nil:
			said.add(c.place, a.Err.Error())
			result = Fail
			continue
		case a.Status == ocsp.Revoked:
			result = max(result, s.revocation())
		case a.Status != ocsp.Good:
			result = Fail
		}
		said.add(c.place, a.Status.String())
	}
	return result.ifAny(said.lines(), Outcome{})
}

// revocation says what a revoked certificate means for the card. With neither
// batch nor set, only the KVNR hints that it is meant.
func (s *subject) revocation() Result {
	rule, meant := s.certificateRule(), Pass
	if category, ok := catalog.Lookup(kvnr.KVNR(s.certifiedKVNR()).Category()); ok && s.record == nil && !inSet(s) {
		rule, meant = category.Certificates(s.now.Year()), Note
	}
	if rule != nil && rule.Revoked {
		return meant
	}
	return Fail
}

func batchIsCertified(s *subject) bool {
	return s.record != nil && s.record.Files[layout.AUTR2048] != nil
}

// checkSameCertificates never fails, since a delivered card has its manufacturer's.
func checkSameCertificates(s *subject) Outcome {
	var other []string
	same := 0
	for _, name := range certificateFiles(s.Card.Generation) {
		switch file, want := s.Card.Files[name], s.record.Files[name]; {
		case want == nil, writer.Protected(file):
		case bytes.HasPrefix(file.Data, want):
			same++
		default:
			other = append(other, string(name))
		}
	}
	if other != nil {
		return Note.because("certificates that differ from the batch's: %s", strings.Join(other, ", "))
	}
	return Pass.because("certificates as in the batch: %d", same)
}
