package read

import (
	"errors"

	"github.com/tkpers/tkpers/iccsn"
	"github.com/tkpers/tkpers/internal/reader"
	"github.com/tkpers/tkpers/layout"
	"github.com/tkpers/tkpers/writer"
	"github.com/tkpers/tkpers/writer/apdu"
)

// Read reads and decodes a chip or an image. What is wrong with the card is among
// its findings; the error is for one that is lost, refused or no health card at all.
func Read(from reader.Opened, o Options) (Card, error) {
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

// generationKVK stands in the place of the generation for a Krankenversichertenkarte.
const generationKVK = "kvk"

// turnAway names a forerunner of the eGK, at which a reader stops (3.3.2). Any
// other error stays one, as it does where the card would have to be admitted.
func (o Options) turnAway(t apdu.Transport, err error) (Card, error) {
	v := Card{Unread: documents, turnedAway: true}
	switch {
	case o.Admit != nil:
		return Card{}, err
	case errors.Is(err, writer.ErrKVK):
		v.Generation = generationKVK
	case errors.Is(err, writer.ErrG0):
		v.Generation = layout.G0.String()
	default:
		return Card{}, err
	}
	v.find(err)
	if v.Generation == generationKVK {
		r, err := reader.ReadKVK(t, false)
		if err != nil {
			v.notef("%v", err)
		}
		v.KVK = r.KVK
		v.find(r.Damage)
	}
	return v, nil
}

func (o Options) readChip(from reader.Opened) (Card, error) {
	s, err := from.Options.Inspect(from.Transport)
	if err != nil {
		return o.turnAway(from.Transport, err)
	}
	if err := o.admit(s.ICCSN()); err != nil {
		return Card{}, err
	}
	var pinErr error
	if o.PIN != "" {
		pinErr = s.VerifyPIN(layout.MRPINHome, o.PIN)
	}
	var roleErr error
	if o.Role != nil && !s.Generation().Old() {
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
	if o.Role != nil && s.Generation().Old() {
		v.notef("the role was not presented, since a card of %v cannot check its certificates", s.Generation())
	}
	if errors.Is(pinErr, writer.ErrPINNotNeeded) {
		v.notef("%v, so it was not sent", pinErr)
	} else {
		v.find(pinErr)
	}
	return v, nil
}
