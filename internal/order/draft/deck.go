package draft

import (
	"math/rand/v2"
	"slices"
)

// A deck deals each of its cards once before it is shuffled again.
type deck[T any] struct {
	random *rand.Rand
	cards  []T
	left   int
}

func newDeck[T any](random *rand.Rand, cards []T) deck[T] {
	return deck[T]{random: random, cards: slices.Clone(cards)}
}

func (d *deck[T]) deal() T {
	if d.left == 0 {
		d.left = len(d.cards)
	}
	i := d.random.IntN(d.left)
	d.left--
	d.cards[i], d.cards[d.left] = d.cards[d.left], d.cards[i]
	return d.cards[d.left]
}

// pick chooses by chance, where no choice has to appear.
func pick[T any](random *rand.Rand, choices []T) T { return choices[random.IntN(len(choices))] }
