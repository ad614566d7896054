package verify

import (
	"slices"

	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/layout/vsd"
)

func isCertified(s *subject) bool { return len(s.held) > 0 }

func checkProfiles(s *subject) Outcome {
	faults := append(s.damaged.lines(), s.faultsOfEach(func(c certificate) []report.Message { return c.profile.Faults(c.Certificate, c.family) })...)
	switch {
	case faults != nil:
		return because(report.Fail, report.List("; ", faults))
	case !isCertified(s):
		return s.uncertified("the card has no X.509 certificate")
	case s.lacksMoreThanAFamily():
		return fail("the card lacks %s", listed(s.lacking))
	case s.lacking != nil:
		return note("the card has one key family only, and lacks %s", listed(s.lacking))
	case s.protected != nil:
		return pass("certificates: %d; %s need the keys or a role, and were not read", len(s.held), listed(s.protected))
	}
	return pass("certificates: %d", len(s.held))
}

// lacksMoreThanAFamily is false for a card with R2048 alone, as gemSpec_TK_FD
// has it, and for one with E256 alone.
func (s *subject) lacksMoreThanAFamily() bool {
	return slices.ContainsFunc(s.lacking, func(p place) bool {
		return slices.ContainsFunc(s.held, func(c certificate) bool { return c.family == p.family })
	})
}

func checkOIDs(s *subject) Outcome {
	faults := s.faultsOfEach(func(c certificate) []report.Message { return c.profile.OIDFaults(c.Certificate) })
	return ifAny(report.Fail, faults, pass("policies, types and role are those of the profiles"))
}

func checkValidity(s *subject) Outcome {
	var periods remarks
	for _, c := range s.held {
		periods.add(c.place, c.Describe())
	}
	first := s.held[0]
	switch {
	case len(periods) > 1:
		return because(report.Fail, report.List("; ", periods.lines()))
	case s.now.After(first.NotAfter):
		return note("expired: %s", first.Describe())
	case s.now.Before(first.NotBefore):
		return note("not yet valid: %s", first.Describe())
	}
	return pass("%s", first.Describe())
}

func checkHolder(s *subject) Outcome {
	if !s.knows(vsd.KVNR) || !s.knows(vsd.IK) {
		return notChecked("the VSD could not be read")
	}
	faults := s.faultsOfEach(func(c certificate) (faults []report.Message) {
		compare := func(e vsd.Element, certified string) {
			// A subject without the number is a matter of the profile.
			if certified != "" && certified != s.Data.Get(e) {
				faults = append(faults, report.Msg("the %v is %s, and %s in the VSD", e, certified, s.Data.Get(e)))
			}
		}
		compare(vsd.KVNR, c.Subject.KVNR())
		compare(vsd.IK, c.Subject.IK())
		return faults
	})
	return ifAny(report.Fail, faults, pass("KVNR %s and IK %s, as in the VSD", s.Data.KVNR, s.Data.IK))
}

func checkIssuers(s *subject) Outcome {
	var faults, unknown remarks
	for _, c := range s.held {
		if ca := s.Trust.issuerOf(c.Certificate); ca == nil {
			unknown.add(c.place, report.Msg("the CA %q is not at hand", c.Issuer.CommonName()))
		} else if err := c.CheckSignatureFrom(ca); err != nil {
			faults.add(c.place, report.Of(err))
		}
	}
	return ifAny(report.Fail, faults.lines(), ifAny(report.NotChecked, unknown.lines(), pass("each is signed by its CA")))
}

func knowsCAs(s *subject) bool { return isCertified(s) && s.Trust.cas != nil }
