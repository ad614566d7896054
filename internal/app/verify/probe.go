package verify

import (
	"bytes"
	"crypto/rand"
	"errors"

	"github.com/tkpers/tkpers/iccsn"
	"github.com/tkpers/tkpers/internal/codec/cert"
	"github.com/tkpers/tkpers/internal/keys"
	"github.com/tkpers/tkpers/internal/reader"
	"github.com/tkpers/tkpers/internal/reader/role"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/kdf"
	"github.com/tkpers/tkpers/layout"
	"github.com/tkpers/tkpers/layout/image"
	"github.com/tkpers/tkpers/writer"
	"github.com/tkpers/tkpers/writer/apdu"
	"github.com/tkpers/tkpers/writer/channel"
)

// KeySource gives the keys that a card should have.
type KeySource interface {
	Keys(iccsn.ICCSN) (kdf.Keys, error)
}

// A Probe gathers evidence. It tries keys, the PIN and a role, and unlocks, only on test cards.
type Probe struct {
	// Keys may be nil.
	Keys KeySource
	// Masters give the keys of an image that only names its variant; nil is the
	// published ones. MastersUnknown says that own ones are needed, and not at hand.
	Masters        *keys.Masters
	MastersUnknown bool
	// PIN asks to try the test PIN.
	PIN bool
	// Unlock asks to read the data of a locked card.
	Unlock bool
	// Role, if it holds one, is proved to a chip to read NFD and DPE.
	Role role.Holder
	// Trust is what certificates are held against.
	Trust Trust
	// Ask gives the answer of a certificate's responder; the issuer may be nil.
	// Without Ask, nothing goes to the network.
	Ask func(c, issuer *cert.Certificate) Answer

	pins map[iccsn.ICCSN]Outcome // so that no card is asked twice
}

var noTestCard = NotChecked.because("tried only on test cards")

// Examine looks at a chip or an image.
func (p *Probe) Examine(card reader.Opened) (Evidence, error) {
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
func (p *Probe) keysFor(n iccsn.ICCSN, e *Evidence) (keys kdf.Keys) {
	var err error
	switch {
	case p.Keys == nil:
	case !n.IsTest():
		e.NoKeys = &noTestCard
	default:
		if keys, err = p.Keys.Keys(n); err != nil {
			e.NoKeys = Fail.because("%v", err).tried()
		}
	}
	return keys
}

func (p *Probe) chip(t apdu.Transport, o writer.Options) (e Evidence, err error) {
	session, err := o.Inspect(t)
	if err != nil {
		return e, err
	}
	if p.PIN {
		e.PIN = p.tryPIN(session).tried()
	}
	if g := session.Generation(); g.Old() { // it knows neither these keys nor this role
		if p.Role.Role != nil {
			e.Role = tooOld(g).tried()
		}
		e.Unlock = Note.because("%v is locked, and tkpers cannot unlock a card of generation %v", layout.DFHCA, g).tried()
		e.Card, err = readVSD(session, nil, false)
		return e, err
	}
	keys := p.keysFor(session.ICCSN(), &e)
	if e.Keys, err = tryKeys(t, session.ICCSN(), &keys); err != nil {
		return e, err
	}
	if e.Role, err = p.tryRole(session); err != nil {
		return e, err
	}
	if err = fetchCertificates(session, &keys, e.accepts(kdf.CMS)); err != nil {
		return e, err
	}
	if e.Card, err = readVSD(session, &keys, e.accepts(kdf.VSD)); err != nil || !e.Card.Locked || !p.Unlock {
		return e, err
	}
	return e, e.readUnlocked(session, &keys)
}

// tryKeys authenticates with each key object that keys has.
func tryKeys(t apdu.Transport, n iccsn.ICCSN, keys *kdf.Keys) (map[kdf.Pair]error, error) {
	answers := map[kdf.Pair]error{}
	for _, pair := range kdf.Pairs() {
		enc, mac, ok := keys.Pair(pair)
		if !ok {
			continue
		}
		switch _, err := channel.Open(t, n, pair, enc, mac, rand.Reader); {
		case err == nil, errors.Is(err, channel.ErrWrongKey), errors.Is(err, channel.ErrNoKey):
			answers[pair] = err
		case errors.As(err, new(apdu.Status)): // the object of an unused key, empty or deactivated
			answers[pair] = channel.ErrNoKey
		default:
			return nil, err
		}
	}
	return answers, nil
}

// accepts reports whether a key of the service was right.
func (e *Evidence) accepts(service kdf.Service) bool {
	for pair, err := range e.Keys {
		if pair.Service() == service && err == nil {
			return true
		}
	}
	return false
}

// readVSD asks for EF.GVD also without the channel, to learn whether the card has it.
func readVSD(session *writer.Session, keys *kdf.Keys, secured bool) (layout.Card, error) {
	if secured {
		if _, err := session.Authenticate(kdf.VSD, keys); err != nil {
			return layout.Card{}, err
		}
	}
	return session.ReadFiles(layout.StatusVD, layout.PD, layout.VD, layout.GVD)
}

var rightPIN = Pass.because("PIN.CH is %s", layout.TestPIN)

func (p *Probe) tryPIN(session *writer.Session) Outcome {
	if !session.ICCSN().IsTest() {
		return noTestCard
	}
	if outcome, ok := p.pins[session.ICCSN()]; ok {
		return outcome
	}
	outcome := rightPIN
	switch err := session.VerifyPIN(layout.PINCH, layout.TestPIN); {
	case errors.Is(err, writer.ErrWrongPIN), errors.Is(err, writer.ErrPINBlocked), errors.Is(err, writer.ErrTransportPIN):
		outcome = Fail.because("%s: %v", layout.TestPIN, err)
	case err != nil:
		outcome = NotChecked.because("%v", err)
	}
	if p.pins == nil {
		p.pins = map[iccsn.ICCSN]Outcome{}
	}
	p.pins[session.ICCSN()] = outcome
	return outcome
}

// image takes an image for the card that it describes, whose lock hides its data too.
func (p *Probe) image(img *image.Image) Evidence {
	e := Evidence{Card: img.Card, Opened: p.Unlock, Damage: img.Findings(), Anchor: img.Secrets.TrustAnchor, Keys: map[kdf.Pair]error{}}
	if p.Unlock {
		e.Unlock = Note.because("%v is locked; its data were taken from the image", layout.DFHCA).tried()
	}
	if p.PIN {
		e.PIN = imagePIN(img.Secrets.PIN).tried()
	}
	n, _ := img.Card.ICCSN()
	want, has := p.keysFor(n, &e), img.Secrets.Keys
	if variant, err := img.Variant(); err == nil && has == (kdf.Keys{}) && want != has {
		deriver, err := p.deriver(variant)
		if err != nil {
			e.NoKeys = NotChecked.because("the image has no keys, and %v", err).tried()
			return e
		}
		has = deriver.Derive(n)
	}
	if has == (kdf.Keys{}) && want != has {
		e.NoKeys = NotChecked.because("the image has no keys, and names no known variant").tried()
		return e
	}
	for _, pair := range kdf.Pairs() {
		wantENC, wantMAC, given := want.Pair(pair)
		switch enc, mac, held := has.Pair(pair); {
		case !given:
		case !held:
			e.Keys[pair] = channel.ErrNoKey
		case !bytes.Equal(enc, wantENC) || !bytes.Equal(mac, wantMAC):
			e.Keys[pair] = channel.ErrWrongKey
		default:
			e.Keys[pair] = nil
		}
	}
	return e
}

func (p *Probe) deriver(v kdf.Variant) (*kdf.Deriver, error) {
	if p.MastersUnknown {
		return nil, report.Errorf("the batch has own master keys: give them with --master-keys")
	}
	return p.Masters.Deriver(v)
}

func imagePIN(pin string) Outcome {
	switch pin {
	case "":
		return NotChecked.because("the image has no PIN")
	case layout.TestPIN:
		return rightPIN
	}
	return Fail.because("the image's PIN.CH is not %s", layout.TestPIN)
}
