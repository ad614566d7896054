package verify

import (
	"bytes"
	"time"

	"github.com/tkpers/tkpers/internal/batch"
	"github.com/tkpers/tkpers/internal/order/catalog"
	"github.com/tkpers/tkpers/internal/pki/ocsp"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/internal/report/option"
	"github.com/tkpers/tkpers/kvnr"
	"github.com/tkpers/tkpers/layout"
	"github.com/tkpers/tkpers/writer"
)

// certifiedKVNR returns the KVNR in the subject of an AUT certificate, if it
// names a category. Any other KVNR comes from a template, and says nothing about the card.
func (s *subject) certifiedKVNR() string {
	for _, c := range s.aut() {
		if _, ok := catalog.Lookup(kvnr.KVNR(c.Subject.KVNR()).Category()); ok {
			return c.Subject.KVNR()
		}
	}
	return ""
}

// uncertified is the outcome for a card that lacks certificates. A delivered card
// needs them (Card-G2-A_3543), and a single one may be a developer's.
func (s *subject) uncertified(format string, args ...any) Outcome {
	if inSet(s) {
		return because(report.Incomplete, report.Msg(format, args...))
	}
	return notChecked(format, args...)
}

// checkCertificate holds every certificate against the category (Card-G2-A_3545).
func checkCertificate(s *subject) Outcome {
	switch {
	case len(s.aut()) == 0 && inSet(s) && s.set.certified:
		return fail("the card has no AUT certificate, unlike others of the set")
	case len(s.aut()) == 0:
		return s.uncertified("the card has no AUT certificate")
	case inSet(s) && s.category == nil:
		return noCategory
	case inSet(s) && s.set.year == 0 && !s.endsAtIssue(s.aut()[0]):
		return noYear
	}
	rule := s.certificateRule()
	faults := s.faultsOfEach(func(c certificate) []report.Message {
		switch {
		case s.endsAtIssue(c):
		case rule != nil && !rule.FitsDates(c.NotBefore, c.NotAfter):
			return []report.Message{report.Msg("%s, and the category needs them %v", c.Describe(), rule)}
		case rule == nil && (c.NotAfter.Year() < s.set.year || c.NotBefore.Year() > s.set.year):
			return []report.Message{report.Msg("%s, so never in %d", c.Describe(), s.set.year)}
		}
		return nil
	})
	if faults == nil && rule != nil && rule.Revoked {
		return s.checkRevoked()
	}
	return ifAny(report.Fail, faults, pass("the certificates are %s", s.held[0].Describe()))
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
		return notChecked("only the CA's responder can say whether the certificate is revoked").advise("give %s", option.OCSP)
	}
	var faults, open remarks
	for _, c := range s.aut() {
		if a := s.Answers[c.file()]; a.Err != nil {
			open.add(c.place, report.Msg("the responder has not said whether it is revoked"))
		} else if a.Status != ocsp.Revoked {
			faults.add(c.place, report.Msg("%v, and the category needs it revoked", a.Status))
		}
	}
	return ifAny(report.Fail, faults.lines(), ifAny(report.NotChecked, open.lines(), pass("the responder says that the AUT certificate is revoked")))
}

func askedResponder(s *subject) bool { return s.Answers != nil }

// checkAnswers leaves it to checkCertificate to demand a revocation.
func checkAnswers(s *subject) Outcome {
	if !isCertified(s) {
		return notChecked("the card has no X.509 certificate")
	}
	var said remarks
	result := report.Pass
	for _, c := range s.held {
		a := s.Answers[c.file()]
		switch {
		case a.Err != nil:
			said.add(c.place, report.Of(a.Err))
			result = report.Fail
			continue
		case a.Status == ocsp.Revoked:
			result = max(result, s.revocation())
		case a.Status != ocsp.Good:
			result = report.Fail
		}
		said.add(c.place, report.Msg("%v", a.Status))
	}
	return because(result, report.List("; ", said.lines()))
}

// revocation says what a revoked certificate means for the card. With neither
// batch nor set, only the KVNR hints that it is meant.
func (s *subject) revocation() report.Verdict {
	rule, meant := s.certificateRule(), report.Pass
	if category, ok := catalog.Lookup(kvnr.KVNR(s.certifiedKVNR()).Category()); ok && s.record == nil && !inSet(s) {
		rule, meant = category.Certificates(s.now.Year()), report.Note
	}
	if rule != nil && rule.Revoked {
		return meant
	}
	return report.Fail
}

func batchIsCertified(s *subject) bool {
	return s.record != nil && s.record.Files[layout.AUTR2048] != nil
}

// checkSameCertificates never fails, since a delivered card has its manufacturer's.
func checkSameCertificates(s *subject) Outcome {
	var other []layout.Name
	equal := 0
	for _, name := range certificateFiles(s.Card.Generation) {
		switch file, want := s.Card.Files[name], s.record.Files[name]; {
		case want == nil, writer.Protected(file):
		case bytes.HasPrefix(file.Data, want):
			equal++
		default:
			other = append(other, name)
		}
	}
	if other != nil {
		return note("certificates that differ from the batch's: %s", report.List(", ", other))
	}
	return pass("certificates as in the batch: %d", equal)
}
