package verify

import (
	"context"
	"errors"
	"slices"

	"github.com/tkpers/tkpers/internal/codec/cert"
	"github.com/tkpers/tkpers/internal/pki/ocsp"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/kdf"
	"github.com/tkpers/tkpers/layout"
	"github.com/tkpers/tkpers/writer"
)

// tryRole proves the role, and with it reads NFD and DPE. Only a lost card is an error.
func (p *probe) tryRole(session *writer.Session) (Outcome, error) {
	switch {
	case p.Role.Role == nil:
		return Outcome{}, nil
	case !session.ICCSN().IsTest():
		return notATestCard, nil
	}
	if err := session.AuthenticateRole(p.Role.Role); writer.Lost(err) {
		return Outcome{}, err
	} else if err != nil {
		return fail("NFD and DPE were not read: %v", err), nil
	}
	return pass("the card accepts the role"), fetchNFDM(session)
}

func fetchNFDM(session *writer.Session) error {
	var names []layout.Name
	for _, kind := range nfdmKinds {
		names = append(names, kind.StatusFile(), kind.File())
	}
	_, err := session.ReadFiles(names...)
	return err
}

// fetchCertificates opens the channel of the CMS only for those that need it.
func fetchCertificates(session *writer.Session, cardKeys *kdf.Keys, secured bool) error {
	names := certificateFiles(session.Generation())
	card, err := session.ReadFiles(names...)
	names = slices.DeleteFunc(names, func(name layout.Name) bool { return !writer.Protected(card.Files[name]) })
	if err != nil || !secured || len(names) == 0 {
		return err
	}
	if _, err := session.Authenticate(kdf.CMS, cardKeys); err != nil {
		return err
	}
	_, err = session.ReadFiles(names...)
	return err
}

// complete adds to the evidence what does not come from the card.
func (p *probe) complete(e evidence) evidence {
	e.Trust = p.Trust
	if p.Ask != nil {
		e.Answers = map[layout.Name]Answer{}
		for _, c := range readCertificates(e.Card).held {
			e.Answers[c.file()] = p.Ask(c.Certificate, p.Trust.issuerOf(c.Certificate))
		}
	}
	return e
}

// responders returns a function that asks the responder which a certificate
// names. One that was silent is not asked again, so a set waits for it only once.
func responders(ctx context.Context) func(c, issuer *cert.Certificate) Answer {
	silent := map[string]error{"": report.Errorf("the certificate names no responder")}
	return func(c, issuer *cert.Certificate) Answer {
		if err := silent[c.OCSP]; err != nil {
			return Answer{Err: err}
		}
		answer, err := ocsp.Query(ctx, c.OCSP, c, issuer)
		if errors.Is(err, ocsp.ErrUnreachable) {
			silent[c.OCSP] = err
		}
		return Answer{answer.Status, err}
	}
}
