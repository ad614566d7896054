package view

import (
	"errors"

	"github.com/tkpers/tkpers/iccsn"
	"github.com/tkpers/tkpers/internal/source"
	"github.com/tkpers/tkpers/layout"
	"github.com/tkpers/tkpers/writer"
)

// Read reads and decodes a chip or an image. What is wrong with the card is among
// its findings; the error is for one that is lost, refused or no eGK.
func Read(from source.Card, o Options) (Card, error) {
	if from.Image == nil {
		return o.readChip(from)
	}
	v := o.decode(from.Image.Card)
	return v, o.admit(v.ICCSN)
}

func (o Options) admit(number iccsn.ICCSN) error {
	if o.Admit == nil {
		return nil
	}
	return o.Admit(number)
}

func (o Options) readChip(from source.Card) (Card, error) {
	s, err := from.Options.Inspect(from.Transport)
	if err != nil {
		return Card{}, err
	}
	if err := o.admit(s.ICCSN()); err != nil {
		return Card{}, err
	}
	if err := s.ReadVersion(); err != nil {
		return Card{}, err
	}
	var pinErr error
	if o.PIN != "" {
		pinErr = s.VerifyPIN(layout.MRPINHome, o.PIN)
	}
	var roleErr error
	if o.Role != nil {
		if roleErr = s.AuthenticateRole(o.Role); writer.Lost(roleErr) {
			return Card{}, errors.Join(pinErr, roleErr)
		}
	}
	card, err := s.ReadVSDIf(o.proceed)
	if err == nil && o.All {
		card, err = s.ReadAll()
	}
	if err != nil {
		return Card{}, errors.Join(pinErr, err)
	}
	v := o.decode(card)
	v.find(roleErr)
	if errors.Is(pinErr, writer.ErrPINNotNeeded) {
		v.notef("%v, so it was not sent", pinErr)
	} else {
		v.find(pinErr)
	}
	return v, nil
}
