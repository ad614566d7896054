package verify

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/tkpers/tkpers/kdf"
	"github.com/tkpers/tkpers/layout"
	"github.com/tkpers/tkpers/writer/channel"
)

var noICCSN = NotChecked.because("the ICCSN is not known")

func tooOld(g layout.Generation) Outcome {
	return NotChecked.because("not on a card of generation %v", g)
}

func checkICCSN(s *subject) Outcome {
	if s.numberFault != nil {
		return Fail.because("%v", s.numberFault)
	}
	return Pass.because("%v", s.number)
}

func checkTestCard(s *subject) Outcome {
	switch {
	case s.numberFault != nil:
		return noICCSN
	case !s.number.IsTest():
		return Fail.because("the issuer identifier is %s, and that of a test card starts with 88", s.number.Issuer())
	}
	return Pass.because("issuer identifier %s", s.number.Issuer())
}

func checkCardVersion(s *subject) Outcome {
	version, err := layout.ObjectSystemVersion(s.Card.Files[layout.Version2].Data)
	switch known := layout.DetectGeneration(s.Card.Files); {
	case known.Old():
		return Fail.because("the card is of generation %v, and a test card must be of generation 2", known)
	case known < layout.G2 && err == nil:
		return Fail.because("%s states the object system %v, which is not of generation 2", layout.Version2, version)
	case known < layout.G2:
		return Fail.because("neither %s nor %s states an object system of generation 2", layout.Version2, layout.Version)
	case err != nil:
		return Note.because("%v by %s alone: %v", known, layout.Version, err)
	default:
		return Pass.because("%v, object system %v", known, version)
	}
}

func checkApplication(s *subject) Outcome {
	if s.hidden() {
		return Pass.because("%v is there", layout.DFHCA)
	}
	needed := []layout.Name{layout.StatusVD, layout.PD, layout.VD, layout.GVD}
	var lacking []string
	for _, name := range needed {
		if _, ok := s.Card.Files[name]; !ok {
			lacking = append(lacking, string(name))
		}
	}
	switch len(lacking) {
	case 0:
		return Pass.because("%v has the files of the VSD", layout.DFHCA)
	case len(needed):
		return Fail.because("the card has no health application (%v)", layout.DFHCA)
	}
	return Fail.because("%v lacks %s", layout.DFHCA, strings.Join(lacking, ", "))
}

func checkLock(s *subject) Outcome {
	switch {
	case !s.Card.Locked:
		return Pass.because("%v is active", layout.DFHCA)
	case s.Unlock != nil:
		return *s.Unlock
	}
	return Note.because("%v is locked: give --unlock and the keys to check its data", layout.DFHCA)
}

// checkKeys demands one length for each service, and that no key is wrong (gemSpec_TK_FD 4.2).
func checkKeys(s *subject) Outcome {
	if len(s.Keys) == 0 {
		return s.NoKeys.or("give --variant or --keys to try them")
	}
	var right, wrong, untried []string
	for _, service := range []kdf.Service{kdf.CMS, kdf.VSD} {
		var lacking []string
		before := len(right) + len(wrong)
		for _, pair := range kdf.Pairs() {
			switch err, tried := s.Keys[pair]; {
			case !tried || pair.Service() != service:
			case err == nil:
				right = append(right, pair.String())
			case errors.Is(err, channel.ErrNoKey):
				lacking = append(lacking, pair.String())
			default:
				wrong = append(wrong, pair.String())
			}
		}
		switch {
		case len(right)+len(wrong) > before:
		case len(lacking) > 0:
			return Fail.because("the card has no %s", strings.Join(lacking, " and no "))
		default:
			untried = append(untried, fmt.Sprintf("no key of the %v was given", service))
		}
	}
	if len(wrong) > 0 {
		return Fail.because("wrong: %s; 'tkpers keys identify' looks for the card's variant", strings.Join(wrong, ", "))
	}
	fit := Pass.because("right: %s", strings.Join(right, ", "))
	if len(untried) > 0 {
		return Note.ifAny(slices.Insert(untried, 0, fit.Detail), fit)
	}
	return fit
}
