package verify

import (
	"errors"

	"github.com/tkpers/tkpers/iccsn"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/kdf"
	"github.com/tkpers/tkpers/layout"
	"github.com/tkpers/tkpers/writer"
)

// A LeftUnlockedError names a card that was unlocked for reading, and could not be locked again.
type LeftUnlockedError struct {
	report.Message
	Card iccsn.ICCSN
}

// lockAttempts is how often the lock is tried, each time through a new channel.
const lockAttempts = 3

// readUnlocked unlocks a card, reads it and locks it again.
func (p *probe) readUnlocked(e *evidence, session *writer.Session, keys *kdf.Keys) (err error) {
	switch {
	case !session.ICCSN().IsTest():
		e.Unlock = note("%v is locked, and only test cards are unlocked", layout.DFHCA)
		return nil
	case !e.accepts(kdf.CMS):
		e.Unlock = fail("%v is locked, and no right key of the CMS was given to unlock it", layout.DFHCA)
		return nil
	}
	if p.Protect != nil {
		release := p.Protect()
		defer release()
	}
	// A card whose answer to ACTIVATE got lost may be unlocked as well.
	defer func() { err = errors.Join(err, p.lockAgain(session, keys)) }()

	if err := session.SetLock(false, keys); err != nil {
		return err
	}
	if e.Role.known() && e.Role.Result == report.Pass {
		if err := fetchNFDM(session); err != nil {
			return err
		}
	}
	if e.Card, err = readVSD(session, keys, e.accepts(kdf.VSD)); err != nil {
		return err
	}
	e.Card.Locked, e.Opened = true, true
	e.Unlock = note("%v is locked; it was unlocked, read and locked again", layout.DFHCA)
	return nil
}

func (p *probe) lockAgain(session *writer.Session, keys *kdf.Keys) (err error) {
	for range lockAttempts {
		if err = session.SetLock(true, keys); err == nil {
			p.unlocked = nil
			return nil
		}
	}
	m := report.Msg("card %v may have been LEFT UNLOCKED (%w)", session.ICCSN(), err).Advise(LockIt)
	p.unlocked = &LeftUnlockedError{m, session.ICCSN()}
	return p.unlocked
}
