package check

import (
	"slices"

	"github.com/tkpers/tkpers/iccsn"
	"github.com/tkpers/tkpers/internal/keys"
	"github.com/tkpers/tkpers/kdf"
)

// A suspect is one way in which a list's keys may have been derived.
type suspect struct {
	variant kdf.Variant
	// asText is set if the ICCSN is hashed as ASCII, and published if the
	// published master keys stand in for the user's own.
	asText, published bool
	derive            func(iccsn.ICCSN) kdf.Keys

	card   iccsn.ICCSN
	digits []string
}

// of returns a card's keys as a list has them, by name, until the next call.
func (s *suspect) of(card iccsn.ICCSN) []string {
	if card != s.card {
		derived := s.derive(card)
		s.card, s.digits = card, s.digits[:0]
		for _, name := range kdf.Names() {
			s.digits = append(s.digits, keys.Digits(derived.Get(name)))
		}
	}
	return s.digits
}

func (s *suspect) derives(e keys.Entry) bool { return s.of(e.Card)[e.Name] == e.Digits }

// suspects returns the right derivation, and then the wrong ones, the nearer first.
func suspects(right *kdf.Deriver, derivers []*kdf.Deriver, ownMasters bool) []*suspect {
	others := slices.DeleteFunc(slices.Clone(derivers), func(d *kdf.Deriver) bool { return d.Variant() == right.Variant() })
	all := suspectsOf(slices.Insert(others, 0, right), false)
	if !ownMasters {
		return all
	}
	published := []*kdf.Deriver{kdf.New(right.Variant())}
	for _, v := range kdf.Variants() {
		if v != right.Variant() {
			published = append(published, kdf.New(v))
		}
	}
	return append(all, suspectsOf(published, true)...)
}

// suspectsOf returns each derivation as it is, and then each with the ICCSN as text.
func suspectsOf(derivers []*kdf.Deriver, published bool) []*suspect {
	var plain, asText []*suspect
	for _, d := range derivers {
		plain = append(plain, &suspect{variant: d.Variant(), published: published, derive: d.Derive})
		if d.Variant() != kdf.Atos { // which hashes nothing
			asText = append(asText, &suspect{variant: d.Variant(), published: published, asText: true, derive: d.DeriveFromText})
		}
	}
	return append(plain, asText...)
}
