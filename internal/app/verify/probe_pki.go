package verify

import (
	"slices"

	"github.com/tkpers/tkpers/kdf"
	"github.com/tkpers/tkpers/layout"
	"github.com/tkpers/tkpers/writer"
)

// tryRole proves the role, and with it reads NFD and DPE. Only a lost card is an error.
func (p *Probe) tryRole(session *writer.Session) (*Outcome, error) {
	switch {
	case p.Role.Role == nil:
		return nil, nil
	case !session.ICCSN().IsTest():
		return &noTestCard, nil
	}
	if err := session.AuthenticateRole(p.Role.Role); writer.Lost(err) {
		return nil, err
	} else if err != nil {
		return Fail.because("NFD and DPE were not read: %v", err).tried(), nil
	}
	var names []layout.Name
	for _, kind := range nfdmKinds {
		names = append(names, kind.StatusFile(), kind.File())
	}
	_, err := session.ReadFiles(names...)
	return Pass.because("the card accepts the role").tried(), err
}

// fetchCertificates opens the channel of the CMS only for those that need it.
func fetchCertificates(session *writer.Session, keys *kdf.Keys, secured bool) error {
	names := certificateFiles(session.Generation())
	card, err := session.ReadFiles(names...)
	names = slices.DeleteFunc(names, func(name layout.Name) bool { return !writer.Protected(card.Files[name]) })
	if err != nil || !secured || len(names) == 0 {
		return err
	}
	if _, err := session.Authenticate(kdf.CMS, keys); err != nil {
		return err
	}
	_, err = session.ReadFiles(names...)
	return err
}

// complete adds to the evidence what does not come from the card.
func (p *Probe) complete(e Evidence) Evidence {
	e.Trust = p.Trust
	if p.Ask != nil {
		e.Answers = map[layout.Name]Answer{}
		for _, c := range readCertificates(e.Card).held {
			e.Answers[c.file()] = p.Ask(c.Certificate, p.Trust.issuerOf(c.Certificate))
		}
	}
	return e
}
