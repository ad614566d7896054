package pace

import (
	"errors"
	"io"

	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/writer/apdu"
	"github.com/tkpers/tkpers/writer/internal/sm"
)

// Why a card ends the protocol. The errors of [Host.Run] also wrap its [apdu.Status].
var (
	ErrNoKey    = report.Errorf("the card has no CAN")
	ErrPassword = report.Errorf("the CAN is wrong")
)

// Host is the terminal's side.
type Host struct {
	Password Password
	Random   io.Reader
	// Extended sends the steps with extended length, as gematik's clients do.
	// gemSpec_COS asks for the short form, which every reader carries.
	Extended bool
}

// Run sends the five commands of PACE, and returns the session that they open.
// If the card refuses the first step for its length, which is before the password
// is used, it begins again in the extended form, the only one seen on a real card.
func (h Host) Run(t apdu.Transport) (*sm.Session, error) {
	if err := chooseKey(t); err != nil {
		return nil, err
	}
	cryptogram, err := h.send(t, nonceStep, nil)
	if errors.Is(err, apdu.WrongLength) && !h.Extended {
		h.Extended = true
		return h.Run(t)
	}
	if err != nil {
		return nil, err
	}
	if len(cryptogram) != nonceSize {
		return nil, report.Errorf("%w: the card's challenge has %d bytes, not %d", ErrData, len(cryptogram), nonceSize)
	}
	p := newParty(h.Password.decipher([nonceSize]byte(cryptogram)), h.Random)
	if err := h.exchangePoints(t, mappingStep, p, p.mapGenerator); err != nil {
		return nil, err
	}
	if err := h.exchangePoints(t, agreementStep, p, p.agree); err != nil {
		return nil, err
	}
	token, err := h.send(t, tokenStep, p.ownToken())
	if err != nil {
		return nil, err
	}
	return p.confirm(token)
}

func chooseKey(t apdu.Transport) error {
	r, err := apdu.Exchange(t, choice())
	switch {
	case err != nil, r.Status == apdu.OK:
		return err
	case r.Status == apdu.KeyNotFound, r.Status == apdu.UnsupportedFunction,
		// A card without the contactless option does not know this form of the command.
		r.Status == apdu.WrongParameters, r.Status == apdu.WrongData:
		return report.Errorf("%w: %s gave %w", ErrNoKey, "MSE SET", r.Status)
	}
	return report.Errorf("%s gave %w", "MSE SET", r.Status)
}

func (h Host) exchangePoints(t apdu.Transport, s step, p *party, take func(point []byte) error) error {
	own, err := p.draw()
	if err != nil {
		return err
	}
	other, err := h.send(t, s, own)
	if err != nil {
		return err
	}
	return take(other)
}

// send returns the value in the answer to a step.
func (h Host) send(t apdu.Transport, s step, value []byte) ([]byte, error) {
	const name = "GENERAL AUTHENTICATE"
	command := apdu.Command{CLA: s.class(), INS: apdu.InsGeneralAuthenticate, Data: wrap(s.command, value), Ne: apdu.WildcardShort}
	if h.Extended {
		command.Ne = apdu.WildcardExtended
	}
	r, err := apdu.Exchange(t, command)
	_, counted := r.Status.Counter()
	switch {
	case err != nil:
		return nil, err
	case s == nonceStep && r.Status == apdu.KeyNotFound: // a card may look for the key only now (N104.300 a.2)
		return nil, report.Errorf("%w: %s gave %w", ErrNoKey, name, r.Status)
	case s == tokenStep && (r.Status == apdu.AuthenticationFailure || counted):
		return nil, report.Errorf("%w: %s gave %w", ErrPassword, name, r.Status)
	case r.Status != apdu.OK:
		return nil, report.Errorf("%s gave %w", name, r.Status)
	}
	tag, value, err := unwrap(r.Data)
	if err == nil && tag != s.answer {
		return nil, ErrOrder
	}
	return value, err
}
