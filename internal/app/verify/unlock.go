package verify

import (
	"errors"
	"os"
	"os/signal"
	"syscall"

	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/kdf"
	"github.com/tkpers/tkpers/layout"
	"github.com/tkpers/tkpers/writer"
)

// ErrLeftUnlocked means that a card was unlocked for reading, and could not be locked again.
var ErrLeftUnlocked = report.Errorf("may have been LEFT UNLOCKED")

// lockAttempts is how often the lock is tried, each time through a new channel.
const lockAttempts = 3

// readUnlocked unlocks a card, reads it and locks it again.
func (e *Evidence) readUnlocked(session *writer.Session, keys *kdf.Keys) (err error) {
	switch {
	case !session.ICCSN().IsTest():
		e.Unlock = Note.because("%v is locked, and only test cards are unlocked", layout.DFHCA).tried()
		return nil
	case !e.accepts(kdf.CMS):
		e.Unlock = Fail.because("%v is locked, and no right key of the CMS was given to unlock it", layout.DFHCA).tried()
		return nil
	}
	// Not even a second Ctrl-C or a closed terminal may end the program in between.
	held := make(chan os.Signal, 1)
	signal.Notify(held, os.Interrupt, syscall.SIGTERM, syscall.SIGHUP)
	defer signal.Stop(held)
	// A card whose answer to ACTIVATE got lost may be unlocked as well.
	defer func() { err = errors.Join(err, lockAgain(session, keys)) }()

	if err := session.SetLock(false, keys); err != nil {
		return err
	}
	if e.Card, err = readVSD(session, keys, e.accepts(kdf.VSD)); err != nil {
		return err
	}
	e.Card.Locked, e.Opened = true, true
	e.Unlock = Note.because("%v is locked; it was unlocked, read and locked again", layout.DFHCA).tried()
	return nil
}

func lockAgain(session *writer.Session, keys *kdf.Keys) (err error) {
	for range lockAttempts {
		if err = session.SetLock(true, keys); err == nil {
			return nil
		}
	}
	return report.Errorf("card %v %w (%w): 'tkpers read' shows its lock, and 'tkpers write' with its batch or its issuer locks it",
		session.ICCSN(), ErrLeftUnlocked, err)
}
