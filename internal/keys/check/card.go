package check

import (
	"cmp"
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
func IdentifyCard(t apdu.Transport, dialogue writer.Options, masters *keys.Masters) (Identity, error) {
	derivers, err := masters.Derivers()
	if err != nil {
		return Identity{}, err
	}
	session, err := dialogue.Open(t)
	if err != nil {
		return Identity{}, err
	}
	var held []kdf.Pair
	opens := map[kdf.Variant][]kdf.Pair{}
	var refusal error // the first that says nothing about a key's value
	for _, pair := range kdf.Pairs() {
		for _, d := range derivers {
			derived := d.Derive(session.ICCSN())
			enc, mac, _ := derived.Pair(pair)
			answer, err := session.TryKey(pair, enc, mac)
			if answer == writer.KeyAbsent {
				break
			}
			switch answer {
			case writer.KeyAccepted:
				held, opens[d.Variant()] = append(held, pair), append(opens[d.Variant()], pair)
			case writer.KeyWrong:
				held = append(held, pair)
			case writer.KeyRefused:
				refusal = cmp.Or(refusal, err)
			default:
				return Identity{}, err
			}
		}
	}
	// An unsecured command ends the channel that the last attempt may have left open.
	if _, err := apdu.Exchange(t, apdu.Select(layout.MF.AID())); err != nil {
		return Identity{}, err
	}
	if len(held) == 0 {
		return Identity{}, report.Errorf("card %v has no AES key to authenticate with: %w", session.ICCSN(), cmp.Or(refusal, channel.ErrNoKey))
	}
	best, _ := highest(derivers, func(d *kdf.Deriver) int { return len(opens[d.Variant()]) })
	opened := opens[best[0].Variant()]
	best = slices.DeleteFunc(best, func(d *kdf.Deriver) bool { return !slices.Equal(opens[d.Variant()], opened) })
	closed := slices.DeleteFunc(slices.Compact(held), func(pair kdf.Pair) bool { return slices.Contains(opened, pair) })
	return judgeCard(session.ICCSN(), masters, best, opened, closed), nil
}

// judgeCard says whether the best variants fit, which open some of a card's key objects and leave others closed.
func judgeCard(card iccsn.ICCSN, masters *keys.Masters, best []*kdf.Deriver, opened, closed []kdf.Pair) Identity {
	if len(opened) == 0 {
		return noMatch(masters, report.Msg("Card %v has other keys in %s.", card, report.List(", ", closed)))
	}
	evidence := report.Msg("authenticates to card %v with %s", card, report.List(", ", opened))
	if len(closed) > 0 {
		evidence = report.Msg("%s, but not with %s", evidence, report.List(", ", closed))
	}
	for _, pair := range closed {
		if !slices.ContainsFunc(opened, func(o kdf.Pair) bool { return o.Service() == pair.Service() }) {
			return noMatch(masters, nearest(best, evidence))
		}
	}
	return match(best, evidence)
}
