package verify

import (
	"errors"
	"slices"
	"time"

	"github.com/tkpers/tkpers/internal/codec/cvc"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/layout"
)

func checkCVChain(s *subject) Outcome {
	if !s.uses(layout.CVCA) && !s.uses(layout.CVCard) {
		return s.uncertified("the card has no CV certificate")
	}
	ca, caFault := s.cvCertificate(layout.CVCA)
	own, ownFault := s.cvCertificate(layout.CVCard)
	if err := errors.Join(caFault, ownFault); err != nil {
		return fail("%v", err)
	}
	if _, err := own.Import(ca.Key, time.Time{}); err != nil {
		return fail("%v", err)
	}
	switch {
	case own.Purpose != cvc.Authentication || own.Flags != 0:
		return fail("CV certificate %s is not an eGK's, which authenticates and has no flags", own.Name)
	case s.numberFault == nil && own.Name != cvc.CardName(cvc.EGKKeyID, [10]byte(layout.BuildGDO(s.number)[2:])):
		return fail("CV certificate %s is not for key 09 of the card %v", own.Name, s.number)
	case own.NotBefore.After(s.now) || ca.NotBefore.After(s.now):
		return fail("a CV certificate is dated in the future, and would move the date of every card that imports it")
	}
	outcome := s.checkCVRoot(ca)
	if outcome.Result != report.Fail && own.Expired(s.now) {
		return note("expired on %s; %s", own.NotAfter.Format(time.DateOnly), outcome.Detail)
	}
	return outcome
}

// checkCVRoot holds the CA's certificate against an image's own trust anchor,
// or else against the roots at hand, which may only share their name with the card's.
func (s *subject) checkCVRoot(ca *cvc.Certificate) Outcome {
	whole := pass("signed by the CA %s, and that by the root %s", ca.Name, ca.Issuer)
	if a := s.Anchor; a != nil && cvc.Name(a.Name[:]) == ca.Issuer {
		point, err := cvc.ParsePoint(a.Point)
		if err == nil {
			err = ca.CheckSignature(cvc.Key{Name: ca.Issuer, Public: point, Purpose: cvc.Signing})
		}
		if err != nil {
			return fail("by the card's trust anchor: %v", err)
		}
		return whole
	}
	outcome := pass("signed by the CA %s, whose root %s is not at hand", ca.Name, ca.Issuer)
	for _, root := range s.Trust.roots {
		switch _, err := ca.Import(root.Key, time.Time{}); {
		case err == nil:
			return whole
		case errors.Is(err, cvc.ErrSignature):
			outcome = note("the CA %s is not signed by the root %s at hand: the card's root is another of that name, or the certificate is damaged", ca.Name, root.Name)
		case !errors.Is(err, cvc.ErrIssuer):
			return fail("%v", err)
		}
	}
	return outcome
}

func (s *subject) cvCertificate(name layout.Name) (*cvc.Certificate, error) {
	if !s.uses(name) {
		return nil, report.Errorf("the card lacks %s", name)
	}
	file, err := s.Card.Data(name)
	if err != nil {
		return nil, err
	}
	c, err := cvc.Parse(file)
	if err != nil {
		return nil, report.Errorf("%s: %w", name, err)
	}
	return c, nil
}

// uses reports whether the card has a file with more than zeros in it.
func (s *subject) uses(name layout.Name) bool {
	file := s.Card.Files[name]
	return file.Unreadable != "" || slices.ContainsFunc(file.Data, func(b byte) bool { return b != 0 })
}
