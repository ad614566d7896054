package verify

import (
	"cmp"
	"slices"

	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/internal/report/option"
	"github.com/tkpers/tkpers/kdf"
	"github.com/tkpers/tkpers/layout"
	"github.com/tkpers/tkpers/writer"
)

var noICCSN = notChecked("the ICCSN is not known")

func tooOld(g layout.Generation) Outcome {
	return notChecked("not on a card of generation %v", g)
}

func checkICCSN(s *subject) Outcome {
	if s.numberFault != nil {
		return fail("%v", s.numberFault)
	}
	return pass("%v", s.number)
}

func checkTestCard(s *subject) Outcome {
	switch {
	case s.numberFault != nil:
		return noICCSN
	case !s.number.IsTest():
		return fail("the issuer identifier is %s, and that of a test card starts with 88", s.number.Issuer())
	}
	return pass("issuer identifier %s", s.number.Issuer())
}

func checkCardVersion(s *subject) Outcome {
	version, err := layout.ObjectSystemVersion(s.Card.Files[layout.Version2].Data)
	switch known := layout.DetectGeneration(s.Card.Files); {
	case known.Old():
		return fail("the card is of generation %v, and a test card must be of generation 2", known)
	case known < layout.G2 && err == nil:
		return fail("%s states the object system %v, which is not of generation 2", layout.Version2, version)
	case known < layout.G2:
		return fail("neither %s nor %s states an object system of generation 2", layout.Version2, layout.Version)
	case err != nil:
		return note("%v by %s alone: %v", known, layout.Version, err)
	default:
		return pass("%v, object system %v", known, version)
	}
}

func checkApplication(s *subject) Outcome {
	if s.hidden() {
		return pass("%v is there", layout.DFHCA)
	}
	needed := slices.Clone(statusAndVSD)
	var lacking []layout.Name
	for _, name := range needed {
		if _, ok := s.Card.Files[name]; !ok {
			lacking = append(lacking, name)
		}
	}
	switch len(lacking) {
	case 0:
		return pass("%v has the files of the VSD", layout.DFHCA)
	case len(needed):
		return fail("the card has no health application (%v)", layout.DFHCA)
	}
	return fail("%v lacks %s", layout.DFHCA, report.List(", ", lacking))
}

func checkLock(s *subject) Outcome {
	switch {
	case !s.Card.Locked:
		return pass("%v is active", layout.DFHCA)
	case s.Unlock.known():
		return s.Unlock
	}
	return note("%v is locked", layout.DFHCA).advise("give %s and the keys to check its data", option.Unlock)
}

// checkObjectStates leaves PIN.CH to checkPIN, and fails only a state in which no reader gets the VSD.
func checkObjectStates(s *subject) Outcome {
	needed := append([]layout.Name{layout.Name(layout.MF.String()), layout.Name(layout.DFHCA.String())}, statusAndVSD...)
	result := report.Note
	for _, state := range s.States {
		if state.Unusable && slices.Contains(needed, layout.Name(state.Object)) {
			result = report.Fail
		}
	}
	return because(result, report.List("; ", s.States))
}

func checkPIN(s *subject) Outcome {
	return cmp.Or(s.PIN, notChecked("the PIN was not tried").advise("give %s to try it", option.PIN))
}

// checkKeys demands one length for each service, and that no key is wrong (gemSpec_TK_FD 4.2).
func checkKeys(s *subject) Outcome {
	if len(s.Keys) == 0 {
		return cmp.Or(s.NoKeys, notChecked("no keys were tried").advise("give %s or %s to try them", option.Variant, option.Keys))
	}
	var right, wrong []kdf.Pair
	var untried []report.Message
	for _, service := range []kdf.Service{kdf.CMS, kdf.VSD} {
		var lacking []kdf.Pair
		before := len(right) + len(wrong)
		for _, pair := range kdf.Pairs() {
			switch answer, tried := s.Keys[pair]; {
			case !tried || pair.Service() != service:
			case answer == writer.KeyAccepted:
				right = append(right, pair)
			case answer == writer.KeyAbsent, answer == writer.KeyRefused:
				lacking = append(lacking, pair)
			default:
				wrong = append(wrong, pair)
			}
		}
		switch {
		case len(right)+len(wrong) > before:
		case len(lacking) > 0:
			return fail("the card has no %s", report.List(", ", lacking))
		default:
			untried = append(untried, report.Msg("no key of the %v was given", service))
		}
	}
	if len(wrong) > 0 {
		return fail("wrong: %s", report.List(", ", wrong)).advise(FindVariant)
	}
	fit := pass("right: %s", report.List(", ", right))
	if len(untried) > 0 {
		return note("%s; %s", fit.Detail, report.List("; ", untried))
	}
	return fit
}
