package keycheck

import (
	"crypto/aes"
	"crypto/sha256"
	"slices"

	"github.com/tkpers/tkpers/iccsn"
	"github.com/tkpers/tkpers/internal/keylist"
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
			s.digits = append(s.digits, keylist.Digits(derived.Get(name)))
		}
	}
	return s.digits
}

// suspects returns the right derivation, and then the wrong ones, the nearer first.
func suspects(right *kdf.Deriver, derivers []*kdf.Deriver, ownMasters bool) []*suspect {
	all := []*suspect{{variant: right.Variant(), derive: right.Derive}}
	for _, d := range derivers {
		if d.Variant() != right.Variant() {
			all = append(all, &suspect{variant: d.Variant(), derive: d.Derive})
		}
	}
	others := slices.DeleteFunc(kdf.Variants(), func(v kdf.Variant) bool { return v == right.Variant() })
	for _, v := range slices.Insert(others, 0, right.Variant()) {
		if ownMasters {
			all = append(all, &suspect{variant: v, published: true, derive: kdf.New(v).Derive})
		}
		if v != kdf.Atos { // which hashes nothing
			all = append(all, &suspect{variant: v, asText: true, published: ownMasters, derive: fromText(v)})
		}
	}
	return all
}

// fromText derives from the published master keys as a program does that hashes
// the ICCSN's twenty characters in place of its ten bytes.
func fromText(v kdf.Variant) func(iccsn.ICCSN) kdf.Keys {
	var encipher []func(dst, src []byte)
	for _, name := range kdf.Names() {
		master, _ := aes.NewCipher(publishedMaster(v, name)) // fails only for a wrong length
		encipher = append(encipher, master.Encrypt)
	}
	return func(card iccsn.ICCSN) (derived kdf.Keys) {
		for _, name := range kdf.Names() {
			message := card.String()
			if v == kdf.Gematik {
				message += name.String()
			}
			key := sha256.Sum256([]byte(message))
			for block := range slices.Chunk(key[:], aes.BlockSize) {
				encipher[name](block, block)
			}
			_ = derived.Set(name, key[:name.Pair().Size()]) // the length is right
		}
		return derived
	}
}

// publishedMaster returns a master key of gemSpec_TK_FD 4.2.1, which package kdf keeps to itself.
func publishedMaster(v kdf.Variant, name kdf.Name) []byte {
	pair := name.Pair()
	key := make([]byte, sha256.Size)
	for i := range key {
		key[i] = byte(i)
	}
	if v != kdf.Gematik {
		key[0] = 1 + 2*byte(pair.Service()-kdf.CMS) + byte(name-pair.ENC())
	}
	if v == kdf.GDMK128 {
		return key[:pair.Size()]
	}
	return key
}
