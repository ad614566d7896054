package draft

import (
	"math/rand/v2"

	"github.com/tkpers/tkpers/internal/order/catalog"
	"github.com/tkpers/tkpers/layout/vsd"
)

// A Generator gives one person after another. The same seed and the same calls
// give the same people on every platform, and on every day.
type Generator struct {
	random *rand.Rand

	stems, markers deck[string]
	givenNames     deck[givenName]
	styles         deck[style]
	lives          deck[life]
	gaps           deck[int]
	homes          deck[home]
	regions        deck[vsd.Code]
	abroad         deck[foreignAddress]
}

// New returns the generator for a seed.
func New(seed uint64) *Generator {
	random := rand.New(rand.NewPCG(seed, 0))
	return &Generator{
		random:     random,
		stems:      newDeck(random, stems),
		markers:    newDeck(random, markers),
		givenNames: newDeck(random, givenNames),
		styles:     newDeck(random, styles),
		lives:      newDeck(random, lives),
		gaps:       newDeck(random, gaps),
		homes:      newDeck(random, homes),
		regions:    newDeck(random, vsd.WOP.Codes()),
		abroad:     newDeck(random, foreignAddresses),
	}
}

// Next returns a person's name, birth, address and membership. KVNR and insurer
// stay empty.
func (g *Generator) Next() vsd.Data { return g.person(needs{}) }

// For returns a person who suits a category in any year from 2017 on. The
// elements that the category governs stay empty.
func (g *Generator) For(c *catalog.Category) vsd.Data {
	return ungoverned(g.person(needsOf(c)), c)
}

func (g *Generator) person(n needs) vsd.Data {
	var d vsd.Data
	foreign := g.name(&d, n)
	l := g.life(n)
	g.dates(&d, l, foreign)
	if l != child {
		g.style(&d)
	}
	g.address(&d, n)
	return d
}

// between returns a number from low to high, both included.
func (g *Generator) between(low, high int) int { return low + g.random.IntN(high-low+1) }
