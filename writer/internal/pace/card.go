package pace

import (
	"io"

	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/writer/apdu"
	"github.com/tkpers/tkpers/writer/internal/sm"
)

// Card is the card's side of one run.
type Card struct {
	password Password
	random   io.Reader
	left     []step
	party    *party
}

// NewCard returns a card that waits for the first step.
func NewCard(password Password, random io.Reader) *Card {
	return &Card{password: password, random: random, left: steps}
}

// Answer returns the data of the answer to a GENERAL AUTHENTICATE, and with the
// last one the session. That or an error ends the run, and nothing of it is kept.
func (c *Card) Answer(command apdu.Command) (answer []byte, session *sm.Session, err error) {
	defer func() {
		if err != nil || session != nil {
			*c = Card{}
		}
	}()
	tag, value, err := unwrap(command.Data)
	if err != nil {
		return nil, nil, err
	}
	if len(c.left) == 0 || tag != c.left[0].command || command.CLA != c.left[0].class() {
		return nil, nil, ErrOrder
	}
	s := c.left[0]
	c.left = c.left[1:]
	switch s {
	case nonceStep:
		value, err = c.drawNonce()
	case mappingStep:
		value, err = c.exchangePoints(value, c.party.mapGenerator)
	case agreementStep:
		value, err = c.exchangePoints(value, c.party.agree)
	case tokenStep:
		session, err = c.party.confirm(value)
		value = c.party.ownToken()
	}
	if err != nil {
		return nil, nil, err
	}
	return wrap(s.answer, value), session, nil
}

func (c *Card) drawNonce() ([]byte, error) {
	var nonce [nonceSize]byte
	if _, err := io.ReadFull(c.random, nonce[:]); err != nil {
		return nil, report.Errorf("reading random bytes: %w", err)
	}
	c.party = newParty(nonce, c.random)
	return c.password.encipher(nonce), nil
}

func (c *Card) exchangePoints(other []byte, take func(point []byte) error) ([]byte, error) {
	own, err := c.party.draw()
	if err != nil {
		return nil, err
	}
	return own, take(other)
}
