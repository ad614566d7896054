package check

import (
	"cmp"
	"crypto/rand"
	"errors"
	"fmt"
	"slices"

	"github.com/tkpers/tkpers/iccsn"
	"github.com/tkpers/tkpers/internal/keys"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/kdf"
	"github.com/tkpers/tkpers/layout"
	"github.com/tkpers/tkpers/writer"
	"github.com/tkpers/tkpers/writer/apdu"
	"github.com/tkpers/tkpers/writer/channel"
)

// IdentifyCard finds a card's variant by authenticating with each key object in
// each variant. It changes nothing on the card, which counts no failed attempts.
//
// A variant fits if it opens each service for which the card has keys, and no
// other opens more objects. So a card may hold anything in a length it does not use.
func IdentifyCard(t apdu.Transport, masters *keys.Masters) (Identity, error) {
	derivers, err := masters.Derivers()
	if err != nil {
		return Identity{}, err
	}
	session, err := writer.Open(t)
	if err != nil {
		return Identity{}, err
	}
	p := probe{transport: t, card: session.ICCSN(), opened: map[kdf.Variant][]kdf.Pair{}}
	for _, pair := range kdf.Pairs() {
		if err := p.try(pair, derivers); err != nil {
			return Identity{}, err
		}
	}
	// An unsecured command ends the channel that the last attempt may have left open.
	if _, err := apdu.Exchange(t, apdu.Select(layout.MF.AID())); err != nil {
		return Identity{}, err
	}
	if len(p.held) == 0 {
		return Identity{}, report.Errorf("card %v has no AES key to authenticate with: %w", p.card, cmp.Or(p.refusal, channel.ErrNoKey))
	}

	best, _ := highest(derivers, func(d *kdf.Deriver) int { return len(p.opened[d.Variant()]) })
	opened := p.opened[best[0].Variant()]
	if len(opened) == 0 {
		return noMatch(masters, fmt.Sprintf(" Card %v has other keys in %s.", p.card, join(p.held, ", "))), nil
	}
	best = slices.DeleteFunc(best, func(d *kdf.Deriver) bool { return !slices.Equal(p.opened[d.Variant()], opened) })
	evidence := fmt.Sprintf("authenticates to card %v with %s", p.card, join(opened, ", "))
	closed := slices.DeleteFunc(p.held, func(pair kdf.Pair) bool { return slices.Contains(opened, pair) })
	if len(closed) > 0 {
		evidence += ", but not with " + join(closed, ", ")
	}
	for _, pair := range closed {
		if !slices.ContainsFunc(opened, func(o kdf.Pair) bool { return o.Service() == pair.Service() }) {
			return noMatch(masters, nearest(best, evidence)), nil
		}
	}
	return match(best, evidence), nil
}

// A probe gathers a card's answers.
type probe struct {
	transport apdu.Transport
	card      iccsn.ICCSN
	held      []kdf.Pair
	opened    map[kdf.Variant][]kdf.Pair
	refusal   error // the first that says nothing about a key's value
}

func (p *probe) try(pair kdf.Pair, derivers []*kdf.Deriver) error {
	held := false
	for _, d := range derivers {
		derived := d.Derive(p.card)
		enc, mac, _ := derived.Pair(pair)
		switch _, err := channel.Open(p.transport, p.card, pair, enc, mac, rand.Reader); {
		case err == nil:
			held, p.opened[d.Variant()] = true, append(p.opened[d.Variant()], pair)
		case errors.Is(err, channel.ErrWrongKey):
			held = true
		case errors.Is(err, channel.ErrNoKey):
			return nil
		case errors.As(err, new(apdu.Status)): // as from an object that is empty or deactivated
			p.refusal = cmp.Or(p.refusal, err)
		default:
			return err
		}
	}
	if held {
		p.held = append(p.held, pair)
	}
	return nil
}
