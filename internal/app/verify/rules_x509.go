package verify

import (
	"fmt"
	"slices"

	"github.com/tkpers/tkpers/layout/vsd"
)

func isCertified(s *subject) bool { return len(s.held) > 0 }

func checkProfiles(s *subject) Outcome {
	faults := append(s.damaged.lines(), s.faultsOfEach(func(c certificate) []string { return c.profile.Check(c.Certificate, c.family) })...)
	switch {
	case faults != nil:
		return Fail.ifAny(faults, Outcome{})
	case !isCertified(s):
		return NotChecked.because("the card has no X.509 certificate")
	case s.lacksMoreThanAFamily():
		return Fail.because("the card lacks %s", listed(s.lacking))
	case s.lacking != nil:
		return Note.because("the card has one key family only, and lacks %s", listed(s.lacking))
	case s.protected != nil:
		return Pass.because("certificates: %d; %s need the keys or a role, and were not read", len(s.held), listed(s.protected))
	}
	return Pass.because("certificates: %d", len(s.held))
}

// lacksMoreThanAFamily is false for a card with R2048 alone, as gemSpec_TK_FD
// has it, and for one with E256 alone.
func (s *subject) lacksMoreThanAFamily() bool {
	return slices.ContainsFunc(s.lacking, func(p place) bool {
		return slices.ContainsFunc(s.held, func(c certificate) bool { return c.family == p.family })
	})
}

func checkOIDs(s *subject) Outcome {
	faults := s.faultsOfEach(func(c certificate) []string { return c.profile.CheckOIDs(c.Certificate) })
	return Fail.ifAny(faults, Pass.because("policies, types and role are those of the profiles"))
}

func checkValidity(s *subject) Outcome {
	var periods remarks
	for _, c := range s.held {
		periods.add(c.place, c.Days())
	}
	first := s.held[0]
	switch {
	case len(periods) > 1:
		return Fail.ifAny(periods.lines(), Outcome{})
	case s.now.After(first.NotAfter):
		return Note.because("expired: %s", first.Days())
	case s.now.Before(first.NotBefore):
		return Note.because("not yet valid: %s", first.Days())
	}
	return Pass.because("%s", first.Days())
}

func checkHolder(s *subject) Outcome {
	if !s.knows(vsd.KVNR) || !s.knows(vsd.IK) {
		return NotChecked.because("the VSD could not be read")
	}
	faults := s.faultsOfEach(func(c certificate) (faults []string) {
		compare := func(e vsd.Element, certified string) {
			// A subject without the number is a matter of the profile.
			if certified != "" && certified != s.Data.Get(e) {
				faults = append(faults, fmt.Sprintf("the %v is %s, and %s in the VSD", e, certified, s.Data.Get(e)))
			}
		}
		compare(vsd.KVNR, c.Subject.KVNR())
		compare(vsd.IK, c.Subject.IK())
		return faults
	})
	return Fail.ifAny(faults, Pass.because("KVNR %s and IK %s, as in the VSD", s.Data.KVNR, s.Data.IK))
}

func checkIssuers(s *subject) Outcome {
	var faults, unknown remarks
	for _, c := range s.held {
		if ca := s.Trust.issuerOf(c.Certificate); ca == nil {
			unknown.add(c.place, fmt.Sprintf("the CA %q is not at hand", c.Issuer.CommonName()))
		} else if err := c.CheckSignatureFrom(ca); err != nil {
			faults.add(c.place, err.Error())
		}
	}
	return Fail.ifAny(faults.lines(), NotChecked.ifAny(unknown.lines(), Pass.because("each is signed by its CA")))
}

func knowsCAs(s *subject) bool { return isCertified(s) && s.Trust.cas != nil }
