package verify

import (
	"cmp"
	"slices"
	"strings"
	"time"

	"github.com/tkpers/tkpers/internal/order"
	"github.com/tkpers/tkpers/internal/order/catalog"
	"github.com/tkpers/tkpers/internal/report"
)

// A delivery collects the cards that are meant to be one set.
type delivery struct {
	name string
	// usual is the set, and lockOnly its form for an issuer who cannot unlock.
	usual, lockOnly []*catalog.Category
	// givenYear is the year in which the set was made, or 0 if the cards must tell.
	givenYear int
	// physical is true for cards from a reader, which cannot be virtual ones.
	physical bool
	now      time.Time
	// list is the issuer's delivery list, or nil.
	list *order.Listing

	cards []delivered
	// unread say why a source gave no card, and repeated which cards came again.
	unread, repeated []report.Message
	leftUnlocked     bool
	// watch is that of the [SetOptions].
	watch func(Intake)
}

type delivered struct {
	source report.Message
	// result is the verdict by the cards that had come when it was last judged.
	result report.Verdict
	*subject
}

// newDelivery starts a delivery of the set ru, tu or provider.
func newDelivery(set string) (*delivery, error) {
	usual, err := catalog.Set(set, false)
	if err != nil {
		return nil, err
	}
	lockOnly, err := catalog.Set(set, true)
	return &delivery{name: strings.ToLower(set), usual: usual, lockOnly: lockOnly, now: time.Now()}, err
}

// add takes a card from a source, which is a file or a place in the stack.
// A card of a stack that came before is not counted again.
func (d *delivery) add(source report.Message, e evidence) (s *subject, seenBefore bool) {
	s = decode(e)
	s.classify()
	again := slices.IndexFunc(d.cards, func(c delivered) bool { return c.number == s.number && c.kvnr == s.kvnr })
	if d.physical && again >= 0 {
		d.repeated = append(d.repeated, report.Msg("%v came as %s and again as %s: one card twice, or a duplicate", s.number, d.cards[again].source, source))
		return s, true
	}
	d.cards = append(d.cards, delivered{source: source, subject: s})
	return s, false
}

// addAndTell adds a card, and returns a line with its verdict by the cards so far.
func (d *delivery) addAndTell(source report.Message, e evidence) report.Message {
	earlier := d.cards
	s, seenBefore := d.add(source, e)
	line := report.Msg("%s: %v, category %s", source, s.number, cmp.Or(report.Phrase(s.code()), "unknown"))
	s.set, s.now = d.setting(), d.now
	found := s.judge()
	if seenBefore {
		return report.Msg("%s, seen before: %s", line, found.brief())
	}
	if s.numberFault == nil && slices.ContainsFunc(earlier, func(c delivered) bool { return c.number == s.number }) {
		found = append(found, Finding{Rule: duplicateICCSN, Outcome: Outcome{Result: report.Fail}})
	}
	if s.kvnr != "" && slices.ContainsFunc(earlier, func(c delivered) bool { return c.kvnr == s.kvnr }) {
		found = append(found, Finding{Rule: duplicateKVNR, Outcome: Outcome{Result: report.Fail}})
	}
	d.cards[len(earlier)].result = found.Verdict()
	if s.hidden() {
		return report.Msg("%s: %s, locked data not checked", line, found.brief())
	}
	return report.Msg("%s: %s", line, found.brief())
}

func (d *delivery) setting() *setting {
	year, _ := d.year()
	certified := slices.ContainsFunc(d.cards, func(c delivered) bool { return len(c.aut()) > 0 })
	return &setting{name: d.name, members: d.usual, year: year, certified: certified, list: d.list}
}

// lacking returns how many more cards the set or the list needs.
func (d *delivery) lacking() int {
	unseen, _ := d.absent()
	return max(len(d.gaps().missing), len(unseen))
}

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

func (d *delivery) gaps() gaps { return d.gapsIn(d.form()) }

// form returns the form of the set that the cards come nearer to.
func (d *delivery) form() []*catalog.Category {
	usual, lockOnly := d.gapsIn(d.usual), d.gapsIn(d.lockOnly)
	if len(lockOnly.missing) < len(usual.missing) && len(lockOnly.spare) < len(usual.spare) {
		return d.lockOnly
	}
	return d.usual
}

func (d *delivery) gapsIn(set []*catalog.Category) (g gaps) {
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
		case c.Virtual && d.physical:
			g.virtual = append(g.virtual, c.Code)
		case c.Lock.Before && len(g.presumed) < anonymous:
			g.presumed = append(g.presumed, c.Code)
		default:
			g.missing = append(g.missing, c.Code)
		}
	}
	return g
}
