package verify

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/tkpers/tkpers/internal/order/catalog"
	"github.com/tkpers/tkpers/writer"
)

// A Delivery collects the cards that are meant to be one set.
type Delivery struct {
	// Year is that in which the set was made. With 0, the cards must tell.
	Year int
	// Physical is true for cards from a reader, among which no virtual one can be.
	Physical bool
	// Options fit the dialogue with the cards of a stack to its reader.
	Options writer.Options

	name string
	now  time.Time
	// usual and lockOnly are the set, and that of an issuer who cannot unlock.
	usual, lockOnly []*catalog.Category
	cards           []delivered
	// unread say why a source gave no card, and repeated which cards came again.
	unread, repeated []string
	leftUnlocked     bool
}

type delivered struct {
	source string
	*subject
}

// NewDelivery starts a delivery of the set ru, tu or provider.
func NewDelivery(set string) (*Delivery, error) {
	usual, err := catalog.Set(set, false)
	if err != nil {
		return nil, err
	}
	lockOnly, err := catalog.Set(set, true)
	return &Delivery{name: strings.ToLower(set), usual: usual, lockOnly: lockOnly}, err
}

// Add takes a card from a source, which is a file or a place in the stack, and
// returns a line that names it.
func (d *Delivery) Add(source string, e Evidence) string {
	s := decode(e)
	s.classify()
	line := fmt.Sprintf("%s: %v, category %s", source, s.number, cmp.Or(s.code(), "unknown"))
	again := slices.IndexFunc(d.cards, func(c delivered) bool { return c.number == s.number && c.kvnr == s.kvnr })
	if d.Physical && again >= 0 {
		d.repeated = append(d.repeated, fmt.Sprintf("%v came as %s and again as %s: one card twice, or a duplicate", s.number, d.cards[again].source, source))
		return line + ", seen before"
	}
	d.cards = append(d.cards, delivered{source, s})
	return line
}

// Lacking returns how many more cards the set needs.
func (d *Delivery) Lacking() int { return len(d.gaps().missing) }

func (s *subject) code() string {
	if s.category == nil {
		return ""
	}
	return s.category.Code
}

// gaps are the codes of the set's categories for which no card was seen.
type gaps struct {
	missing []string
	// presumed are taken for the locked cards whose KVNR is hidden.
	presumed []string
	// virtual ones cannot be in a stack.
	virtual []string
	// spare are those of the cards that the set does not need.
	spare []string
}

// gaps holds the cards against the form of the set that they come nearer to.
func (d *Delivery) gaps() gaps {
	usual, lockOnly := d.gapsIn(d.usual), d.gapsIn(d.lockOnly)
	if len(lockOnly.missing) < len(usual.missing) && len(lockOnly.spare) < len(usual.spare) {
		return lockOnly
	}
	return usual
}

func (d *Delivery) gapsIn(set []*catalog.Category) (g gaps) {
	open, anonymous := slices.Clone(set), 0
	for _, c := range d.cards {
		switch i := slices.Index(open, c.category); {
		case i >= 0:
			open = slices.Delete(open, i, i+1)
		case c.hidden() && c.kvnr == "":
			anonymous++
		case slices.Contains(set, c.category):
			g.spare = append(g.spare, c.code())
		}
	}
	for _, c := range open {
		switch {
		case c.Virtual && d.Physical:
			g.virtual = append(g.virtual, c.Code)
		case c.Lock.Before && len(g.presumed) < anonymous:
			g.presumed = append(g.presumed, c.Code)
		default:
			g.missing = append(g.missing, c.Code)
		}
	}
	return g
}
