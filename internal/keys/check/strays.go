package check

import (
	"hash/maphash"
	"slices"

	"github.com/tkpers/tkpers/iccsn"
)

// strays are the values that their own card does not explain, each with the first
// card of the list that does. Every key of a million cards may be one, so a value
// is kept as its hash, and takes twelve bytes in all.
type strays struct {
	seed   maphash.Seed
	hashes []uint64
	// owners has, for each hash, a place in cards counted from 1, or 0.
	owners    []uint32
	cards     []iccsn.ICCSN
	ownerless int
}

func newStrays(room int) strays {
	return strays{seed: maphash.MakeSeed(), hashes: make([]uint64, 0, room)}
}

func (s *strays) add(digits string) { s.hashes = append(s.hashes, maphash.String(s.seed, digits)) }

// sort ends the adding.
func (s *strays) sort() {
	slices.Sort(s.hashes)
	s.hashes = slices.Compact(s.hashes)
	s.owners, s.ownerless = make([]uint32, len(s.hashes)), len(s.hashes)
}

func (s *strays) find(digits string) (int, bool) {
	if len(s.hashes) == 0 {
		return 0, false
	}
	return slices.BinarySearch(s.hashes, maphash.String(s.seed, digits))
}

// claim makes a card the owner of a value, and reports whether that was a stray without one.
func (s *strays) claim(digits string, card iccsn.ICCSN) bool {
	i, found := s.find(digits)
	if !found || s.owners[i] != 0 {
		return false
	}
	if len(s.cards) == 0 || s.cards[len(s.cards)-1] != card {
		s.cards = append(s.cards, card)
	}
	s.owners[i] = uint32(len(s.cards))
	s.ownerless--
	return true
}

func (s *strays) owner(digits string) (iccsn.ICCSN, bool) {
	i, found := s.find(digits)
	if !found || s.owners[i] == 0 {
		return iccsn.ICCSN{}, false
	}
	return s.cards[s.owners[i]-1], true
}
