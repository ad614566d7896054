package draft

import (
	"fmt"
	"time"

	"github.com/tkpers/tkpers/layout/vsd"
)

// lastBeginn is the latest year in which cover begins. Years are fixed, so that
// people do not depend on the clock, and early, since a category may end the
// cover last year.
const lastBeginn = 2015

// A life ties a Versichertenart to an age.
type life struct {
	versichertenart string
	// firstBorn and lastBorn bound the year of birth.
	firstBorn, lastBorn int
	// entryAge is the least number of whole years from birth to Beginn.
	entryAge int
}

var (
	member    = life{"1", 1966, 1995, 18}
	spouse    = life{"3", 1960, 1990, 21}
	child     = life{"3", 2011, 2014, 0}
	pensioner = life{"5", 1932, 1949, 65}

	lives      = []life{member, member, member, spouse, child, pensioner}
	adultLives = []life{member, member, member, spouse}
)

// gaps are the numbers of unknown digits at the end of a foreigner's date of
// birth: none, the day, or day and month (Schema_VSD.xsd, Geburtsdatum).
var gaps = []int{0, 0, 0, 0, 0, 0, 2, 4}

func (g *Generator) life(n needs) life {
	switch {
	case n.pensioner:
		return pensioner
	case n.adult:
		return pick(g.random, adultLives)
	}
	return g.lives.deal()
}

// dates fills in birth and membership.
func (g *Generator) dates(d *vsd.Data, l life, foreign bool) {
	year := g.between(l.firstBorn, l.lastBorn)
	days := time.Date(year, time.December, 31, 0, 0, 0, 0, time.UTC).YearDay()
	born := time.Date(year, time.January, g.between(1, days), 0, 0, 0, 0, time.UTC).Format("20060102")
	if foreign {
		gap := g.gaps.deal()
		born = born[:len(born)-gap] + "0000"[:gap]
	}
	d.Geburtsdatum, d.Versichertenart = born, l.versichertenart
	d.Beginn = fmt.Sprintf("%d%02d01", g.between(year+l.entryAge+1, lastBeginn), g.between(1, 12))
}
