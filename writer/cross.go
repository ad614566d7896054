package writer

import (
	"errors"
	"slices"
	"time"

	"github.com/tkpers/tkpers/internal/codec/cvc"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/internal/report/option"
	"github.com/tkpers/tkpers/layout"
	"github.com/tkpers/tkpers/writer/apdu"
)

// A crossRole is a role that may bring cross certificates, as those of the use cases do.
type crossRole interface {
	Role
	Roots() cvc.Roots
}

// crossChain returns the role's chain for a card that does not know its root,
// with the cross certificates before it that lead there (gemSpec_Kon, TUC_KON_005).
// It changes nothing on the card.
func (s *Session) crossChain(role Role) ([]RoleCertificate, error) {
	chain := role.Chain()
	file, err := s.readBinary(s.row(layout.CVCA))
	if Lost(err) {
		return nil, err
	}
	otherRoot := report.Msg("%w than the role's, %X", ErrOtherRoot, chain[0].Authority)
	cardCA, err := cvc.Parse(file) // it is nil for a card without one
	if err == nil {
		otherRoot = report.Msg("%w: its own is %v, and the role's is %X", ErrOtherRoot, cardCA.Issuer, chain[0].Authority)
	}
	crossing, ok := role.(crossRole)
	switch {
	case !ok:
		return nil, reworded{otherRoot, errUnknownRoot}
	case !s.number.IsTest():
		return nil, reworded{report.Msg("%w, and only test cards get cross certificates", otherRoot), errUnknownRoot}
	case len(crossing.Roots()) == 0:
		otherRoot = otherRoot.Advise("give %s with a folder or trust list that links the two, or use a role under the card's root", option.CrossCVC)
		return nil, reworded{otherRoot, errUnknownRoot}
	}
	path, err := s.choosePath(crossing, cardCA)
	if Lost(err) {
		return nil, err
	}
	if err != nil {
		return nil, reworded{report.Msg("%w; %w", otherRoot, err), errors.Join(errUnknownRoot, err)}
	}
	var links []RoleCertificate
	for _, c := range path {
		links = append(links, RoleCertificate{Authority: []byte(c.Issuer), Holder: []byte(c.Name), From: c.NotBefore, Flags: layout.Flags(c.Flags), Content: c.Content})
	}
	return slices.Concat(links, chain), nil
}

// choosePath returns the shortest path whose dates do no harm, or says why there is none.
func (s *Session) choosePath(role crossRole, cardCA *cvc.Certificate) (cvc.Path, error) {
	chain, roots, now := role.Chain(), role.Roots(), time.Now()
	ca, badCA := cvc.ParseContent(chain[0].Content)
	own, badOwn := cvc.ParseContent(chain[len(chain)-1].Content)
	if err := errors.Join(badCA, badOwn); err != nil {
		return nil, err
	}
	// A test HBA that has ended still opens a card whose date is older, so the date must stay before its end.
	harmless := roots.Until(now).Until(own.NotAfter)
	path, err := s.firstPath(harmless.PathsTo(ca), roots, cardCA)
	if path != nil || Lost(err) {
		return path, err
	}

	// The search is repeated with all certificates, only to name the obstacle.
	path, err = s.firstPath(roots.PathsTo(ca), roots, cardCA)
	if err != nil {
		return nil, err
	}
	if path == nil {
		return nil, report.Msg("no valid cross certificates lead from the card's root to the role's").
			Advise("give %s with one for each step in that direction, or use a role under the card's root", option.CrossCVC)
	}
	latest := path.Latest()
	start := latest.NotBefore.Format(time.DateOnly)
	if latest.NotBefore.After(now) {
		return nil, report.Msg("%w: %X starts on %s", ErrFutureCertificate, []byte(latest.Name), start).Advise("check this computer's clock")
	}
	return nil, report.Msg("the cross certificate %v would move the card's date to %s, past the role's end on %s", latest.Name, start, own.NotAfter.Format(time.DateOnly)).
		Advise("use a newer HBA")
}

// firstPath returns the first path that starts with a sound link from a root that
// the card knows, or nil. The card is asked, since it keeps the roots of earlier imports.
func (s *Session) firstPath(paths []cvc.Path, roots cvc.Roots, cardCA *cvc.Certificate) (cvc.Path, error) {
	var unconfirmed error
	for _, path := range paths {
		switch _, err := s.ask(apdu.SelectAuthority([]byte(path.From()))); {
		case errors.Is(err, apdu.KeyNotFound):
		case err != nil:
			return nil, err
		case roots.Confirm(path[0], cardCA):
			return path, nil
		default:
			unconfirmed = report.Msg("no known key of %v has signed its cross certificate for %v", path.From(), path[0].Name).
				Advise("give %s with a sound copy, and with that root's own certificate", option.CrossCVC)
		}
	}
	return nil, unconfirmed
}
