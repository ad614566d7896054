package paper

import (
	"slices"
	"strings"

	"github.com/tkpers/tkpers/internal/codec/picture"
	"github.com/tkpers/tkpers/internal/report"
)

const (
	a4Short, a4Long         = 210.0, 297.0
	marginLeft, marginRight = 20.0, 15.0
	marginTop, marginBottom = 15.0, 10.0
	// The window of an envelope shows this stretch of the page (DIN 5008, form B).
	windowTop, windowBottom, windowWidth = 55.0, 85.0, 85.0
	// gap stands between blocks.
	gap      = 3.5
	hairline = 0.15
	// pageNumberWidth is kept free in the foot.
	pageNumberWidth = 35.0
)

var logoFrame = picture.Size{W: 50, H: 18}

type colour struct{ r, g, b int }

var (
	black = colour{0, 0, 0}
	white = colour{255, 255, 255}
	grey  = colour{85, 85, 85}
	faint = colour{190, 190, 190}

	bodyStyle    = style{regular, 9.5, black}
	smallStyle   = style{regular, 7.5, grey}
	labelStyle   = style{regular, 9.5, grey}
	titleStyle   = style{bold, 15, black}
	headingStyle = style{bold, 11, black}
	largeStyle   = style{bold, 14, black}
	cellStyle    = style{regular, 7.5, black}
	headerStyle  = style{bold, 7.5, black}
)

// An area is a coloured rectangle, by its upper left corner and its size.
type area struct {
	x, y, w, h float64
	colour     colour
}

// A line is text at its place, by its upper left corner.
type line struct {
	x, y  float64
	text  string
	style style
}

type page struct {
	hasLetterhead bool
	areas         []area
	lines         []line
}

// pages are a document while it is laid out.
type pages struct {
	setter
	document Document
	wording  *report.Wording
	logo     picture.Picture
	foot     cell
	size     picture.Size
	// width is that of the body, and bottom is where it ends.
	width, bottom float64
	all           []*page
	// last is the page that is being filled, and y the first free place on it.
	last *page
	y    float64
}

func newPages(d Document, wording *report.Wording) (p *pages, err error) {
	p = &pages{document: d, wording: wording, size: picture.Size{W: a4Short, H: a4Long}}
	if d.Landscape {
		p.size = picture.Size{W: a4Long, H: a4Short}
	}
	if p.setter, err = newSetter(); err != nil {
		return nil, err
	}
	if d.Logo != nil {
		if p.logo, err = picture.Fit(d.Logo, logoFrame); err != nil {
			return nil, report.Errorf("logo: %w", err)
		}
	}
	p.width = p.size.W - marginLeft - marginRight
	names := slices.DeleteFunc([]string{p.text(d.Title), p.text(d.Reference)}, func(s string) bool { return s == "" })
	p.foot = p.cell(strings.Join(names, " · "), smallStyle, marginLeft, p.width-pageNumberWidth)
	p.bottom = p.size.H - marginBottom - p.foot.height() - gap
	return p, nil
}

func (p *pages) text(m report.Message) string { return m.In(p.wording).Cause() }

func (p *pages) newPage() {
	p.last = &page{}
	p.all = append(p.all, p.last)
	p.y = marginTop
}

// keepTogether starts a new page if this one lacks the room and a new one has it.
func (p *pages) keepTogether(height float64) {
	if p.y+height > p.bottom && marginTop+height <= p.bottom {
		p.newPage()
	}
}

func (p *pages) fill(a area) { p.last.areas = append(p.last.areas, a) }

// rule draws a line across the body.
func (p *pages) rule(y float64) { p.fill(area{marginLeft, y, p.width, hairline, faint}) }

// A cell is a text that has been broken into lines.
type cell struct {
	x     float64
	lines []string
	style style
}

func (p *pages) cell(text string, st style, x, width float64) cell {
	return cell{x, p.wrap(text, st, width), st}
}

// flushRight returns one line that ends at the right margin.
func (p *pages) flushRight(text string, st style) cell {
	_, width := p.extent(text, st)
	return p.cell(text, st, marginLeft+p.width-width, width)
}

func (c cell) height() float64 { return float64(len(c.lines)) * c.style.leading() }

func (p *pages) put(c cell, y float64) {
	for i, text := range c.lines {
		p.last.lines = append(p.last.lines, line{c.x, y + float64(i)*c.style.leading(), text, c.style})
	}
}

// A band is cells side by side. Every block is made of bands.
type band struct {
	cells []cell
	// padding is kept free above and below.
	padding float64
	// decorate draws what lies behind the band, or behind its part on one page.
	decorate func(y, height float64)
	// header comes first on a new page that the band starts.
	header *band
}

func (b band) height() (height float64) {
	for _, c := range b.cells {
		height = max(height, c.height())
	}
	return height + 2*b.padding
}

// split returns the part of the band that has at most the height, and the rest.
// The part has one line at least.
func (b band) split(height float64) (part, rest band, more bool) {
	part, rest = b, b
	part.cells, rest.cells = slices.Clone(b.cells), slices.Clone(b.cells)
	for i, c := range b.cells {
		n := min(len(c.lines), max(1, int((height-2*b.padding+hairline)/c.style.leading())))
		part.cells[i].lines, rest.cells[i].lines = c.lines[:n], c.lines[n:]
		more = more || n < len(c.lines)
	}
	return part, rest, more
}

// add sets a band. One that is lower than a third of a page is not split.
func (p *pages) add(b band) {
	turn := p.y+min(b.height(), p.bottom/3) > p.bottom
	for more := true; more; turn = true {
		if turn {
			p.newPage()
			if b.header != nil {
				p.draw(*b.header)
			}
		}
		var part band
		part, b, more = b.split(p.bottom - p.y)
		p.draw(part)
	}
}

func (p *pages) draw(b band) {
	if b.decorate != nil {
		b.decorate(p.y, b.height())
	}
	for _, c := range b.cells {
		p.put(c, p.y+b.padding)
	}
	p.y += b.height()
}

// addText sets a text from the left margin.
func (p *pages) addText(text string, st style, width float64) {
	p.add(band{cells: []cell{p.cell(text, st, marginLeft, width)}})
}

// addFeet numbers the pages of each letter.
func (p *pages) addFeet() {
	for rest := p.all; len(rest) > 0; {
		count := 1
		for count < len(rest) && !rest[count].hasLetterhead {
			count++
		}
		for i, page := range rest[:count] {
			p.last = page
			y := p.bottom + gap
			p.rule(y - 1)
			p.put(p.foot, y)
			p.put(p.flushRight(p.text(report.Msg("Page %d of %d", i+1, count)), smallStyle), y)
		}
		rest = rest[count:]
	}
}
