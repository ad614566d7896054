package face

import (
	"math"
	"strings"

	"github.com/tkpers/tkpers/internal/codec/latin9"
	"github.com/tkpers/tkpers/internal/report"
)

// A line is a text at its place.
type line struct {
	at   place
	text string
}

// write sets each line on its own. See [painter.writeAlike].
func (p *painter) write(lines ...line) {
	for _, l := range lines {
		p.writeAlike(l)
	}
}

// writeAlike sets lines in one size: that of their places, or the largest at
// which the ink of each stays in its place. Below smallestSize the letters get
// narrower instead.
func (p *painter) writeAlike(lines ...line) {
	type measured struct {
		line
		extent
	}
	var set []measured
	size := math.Inf(1)
	for _, l := range lines {
		l.text = strings.Join(strings.Fields(l.text), " ")
		if l.text == "" {
			continue
		}
		e, err := p.measure(l)
		if err != nil {
			p.fail(report.Errorf("%s %q: %w", l.at.name, l.text, err))
			return
		}
		byHeight := l.at.size * min(1, roomAbove/max(e.above, roomAbove), roomBelow/max(e.below, roomBelow))
		byWidth := l.at.width() / ((e.right - e.left) * point)
		size = min(size, byHeight, max(byWidth, smallestSize))
		set = append(set, measured{l, e})
	}
	size = math.Floor(size*10) / 10
	for _, l := range set {
		em := size * point
		stretch := min(1, math.Floor(100*l.at.width()/((l.right-l.left)*em))/100)
		if stretch < narrowest {
			p.fail(report.Msg("%s %q is too wide even in narrow type of %g pt", l.at.name, l.text, smallestSize).Advise("shorten it"))
			return
		}
		x := l.at.left - l.left*em*stretch
		switch l.at.align {
		case flushLeft:
		case flushRight:
			x = l.at.right - l.right*em*stretch
		case centred:
			x += (l.at.width() - (l.right-l.left)*em*stretch) / 2
		}
		p.show(l.text, l.at.weight, size, stretch, x, l.at.y)
	}
}

// measure returns a line's extent, with left and right as the edges to align:
// the pen's start and end, unless the ink overhangs them by much.
func (p *painter) measure(l line) (extent, error) {
	if err := latin9.Check(l.text); err != nil {
		return extent{}, err
	}
	e, err := p.fonts[l.at.weight].measure(l.text)
	e.left, e.right = min(0, e.left+overhang), max(e.advance, e.right-overhang)
	return e, err
}
