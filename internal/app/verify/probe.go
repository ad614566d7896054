package verify

import (
	"bytes"
	"errors"

	"github.com/tkpers/tkpers/iccsn"
	"github.com/tkpers/tkpers/internal/batch"
	"github.com/tkpers/tkpers/internal/codec/cert"
	"github.com/tkpers/tkpers/internal/keys"
	"github.com/tkpers/tkpers/internal/reader"
	"github.com/tkpers/tkpers/internal/reader/role"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/internal/report/option"
	"github.com/tkpers/tkpers/kdf"
	"github.com/tkpers/tkpers/layout"
	"github.com/tkpers/tkpers/layout/image"
	"github.com/tkpers/tkpers/writer"
	"github.com/tkpers/tkpers/writer/apdu"
)

// A probe gathers evidence. It tries keys, the PIN, the PUK and a role, and unlocks, only on test cards.
type probe struct {
	// Keys may be nil.
	Keys keys.Source
	// Masters give the keys of an image that only names its variant; nil is the
	// published ones. MastersUnknown says that own ones are needed, and not at hand.
	Masters        *keys.Masters
	MastersUnknown bool
	// PIN asks to try the test PIN.
	PIN bool
	// MayTryPUK asks the user whether a chip may get the test PUK. Without it, no PUK is checked.
	MayTryPUK func(iccsn.ICCSN) (bool, error)
	// CAN is the one that the user has given, if any.
	CAN string
	// Unlock asks to read the data of a locked card.
	Unlock bool
	// Role, if it holds one, is proved to a chip to read NFD and DPE.
	Role role.Holder
	// trust is what certificates are held against.
	Trust trust
	// Ask gives the answer of a certificate's responder; the issuer may be nil.
	// Without Ask, nothing goes to the network.
	Ask func(c, issuer *cert.Certificate) Answer

	// Protect is that of the [Options].
	Protect func() (release func())

	index *batch.Index            // nil without a batch
	pins  map[iccsn.ICCSN]Outcome // so that no card is asked twice
	// unlocked is set while a card that was unlocked could not be locked again.
	unlocked *LeftUnlockedError
}

var notATestCard = notChecked("tried only on test cards")

// examine looks at a chip or an image.
func (p *probe) examine(card reader.Opened) (evidence, error) {
	if card.Image != nil {
		return p.complete(p.image(card.Image)), nil
	}
	e, err := p.chip(card.Transport, card.Options)
	if err = errors.Join(p.Role.Err(), err); err != nil {
		return e, err
	}
	return p.complete(e), nil
}

// keysFor returns the keys to try on a card, or notes in e why there are none.
func (p *probe) keysFor(n iccsn.ICCSN, e *evidence) (cardKeys kdf.Keys) {
	var err error
	switch {
	case p.Keys == nil:
	case !n.IsTest():
		e.NoKeys = notATestCard
	default:
		if cardKeys, err = p.Keys.Keys(n); err != nil {
			e.NoKeys = fail("%v", err)
		}
	}
	return cardKeys
}

// chip leaves the PUK for the end: no failure can then waste its use, and the
// PIN is judged before the PUK restores its tries.
func (p *probe) chip(t apdu.Transport, o writer.Options) (e evidence, err error) {
	session, err := o.Inspect(t)
	if err != nil {
		return e, err
	}
	if e, err = p.gather(session); err != nil || p.Role.Err() != nil {
		return e, err
	}
	e.PUK, err = p.tryPUK(session)
	return e, err
}

// gather does all that can be repeated at no cost to a sound card.
func (p *probe) gather(session *writer.Session) (e evidence, err error) {
	cardKeys := p.keysFor(session.ICCSN(), &e)
	if p.unlocked != nil && p.unlocked.Card == session.ICCSN() {
		if err := p.lockAgain(session, &cardKeys); err != nil {
			return e, err
		}
	}
	if e.CAN, err = p.tryCAN(session); err != nil {
		return e, err
	}
	if e.PIN, err = p.tryPIN(session); err != nil {
		return e, err
	}
	if g := session.Generation(); g.Old() { // it knows neither these keys nor this role
		if p.Role.Role != nil {
			e.Role = tooOld(g)
		}
		e.Unlock = note("%v is locked, and tkpers cannot unlock a card of generation %v", layout.DFHCA, g)
		e.Card, err = readVSD(session, nil, false)
		return e, err
	}
	if e.Keys, err = tryKeys(session, &cardKeys); err != nil {
		return e, err
	}
	if e.Role, err = p.tryRole(session); err != nil {
		return e, err
	}
	if err = fetchCertificates(session, &cardKeys, e.accepts(kdf.CMS)); err != nil {
		return e, err
	}
	if e.Card, err = readVSD(session, &cardKeys, e.accepts(kdf.VSD)); err != nil || !e.Card.Locked || !p.Unlock {
		return e, err
	}
	return e, p.readUnlocked(&e, session, &cardKeys)
}

// tryKeys authenticates with each key object that cardKeys has.
func tryKeys(session *writer.Session, cardKeys *kdf.Keys) (map[kdf.Pair]writer.KeyAnswer, error) {
	answers := map[kdf.Pair]writer.KeyAnswer{}
	for _, pair := range kdf.Pairs() {
		if enc, mac, ok := cardKeys.Pair(pair); ok {
			answer, err := session.TryKey(pair, enc, mac)
			if answer == writer.KeyUnanswered {
				return nil, err
			}
			answers[pair] = answer
		}
	}
	return answers, nil
}

// accepts reports whether a key of the service was right.
func (e *evidence) accepts(service kdf.Service) bool {
	for pair, answer := range e.Keys {
		if pair.Service() == service && answer == writer.KeyAccepted {
			return true
		}
	}
	return false
}

// readVSD asks for EF.GVD also without the channel, to learn whether the card has it.
func readVSD(session *writer.Session, cardKeys *kdf.Keys, secured bool) (layout.Card, error) {
	if secured {
		if _, err := session.Authenticate(kdf.VSD, cardKeys); err != nil {
			return layout.Card{}, err
		}
	}
	return session.ReadFiles(statusAndVSD...)
}

// image treats an image like the card that it describes, so a lock hides its data.
func (p *probe) image(img *image.Image) evidence {
	e := evidence{Card: img.Card, Opened: p.Unlock, Damage: img.Findings(), States: img.States, Anchor: img.Secrets.TrustAnchor, Keys: map[kdf.Pair]writer.KeyAnswer{}}
	if p.Unlock {
		e.Unlock = note("%v is locked; its data were taken from the image", layout.DFHCA)
	}
	if p.PIN {
		e.PIN = imagePIN(img)
	}
	if p.MayTryPUK != nil {
		e.PUK = imagePUK(img)
	}
	n, _ := img.Card.ICCSN()
	e.CAN = p.imageCAN(img, n)
	want, has := p.keysFor(n, &e), img.Secrets.Keys
	if variant, err := img.Variant(); err == nil && has == (kdf.Keys{}) && want != has {
		deriver, err := p.deriver(variant)
		if err != nil {
			e.NoKeys = notChecked("the image has no keys, and %v", err)
			return e
		}
		has = deriver.Derive(n)
	}
	if has == (kdf.Keys{}) && want != has {
		e.NoKeys = notChecked("the image has no keys, and names no known variant")
		return e
	}
	for _, pair := range kdf.Pairs() {
		wantENC, wantMAC, given := want.Pair(pair)
		switch enc, mac, held := has.Pair(pair); {
		case !given:
		case !held:
			e.Keys[pair] = writer.KeyAbsent
		case !bytes.Equal(enc, wantENC) || !bytes.Equal(mac, wantMAC):
			e.Keys[pair] = writer.KeyWrong
		default:
			e.Keys[pair] = writer.KeyAccepted
		}
	}
	return e
}

func (p *probe) deriver(v kdf.Variant) (*kdf.Deriver, error) {
	if p.MastersUnknown {
		return nil, report.Msg("the batch has own master keys").Advise("give them with %s", option.MasterKeys)
	}
	return p.Masters.Deriver(v)
}

// statusAndVSD are the files of the VSD in the sequence in which they are read.
var statusAndVSD = append([]layout.Name{layout.StatusVD}, layout.VSDFiles()...)
