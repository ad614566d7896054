package face

import (
	"bytes"
	"cmp"
	"encoding/base64"
	"fmt"
	"html"
	"io"
	"strings"

	"golang.org/x/image/font/sfnt"
	"golang.org/x/image/math/fixed"

	"github.com/tkpers/tkpers/internal/codec/picture"
	"github.com/tkpers/tkpers/internal/report"
)

// WriteSVG writes a front as [Write] lays it out, cut to the card and without
// the printer's offset. If the front cannot be printed, nothing is written.
//
// The picture has no script and no style, and refers to no other file. Its
// letters are the font's outlines, over which the text lies invisibly.
func WriteSVG(w io.Writer, f Front, o Options) error {
	if err := o.checkValues(); err != nil {
		return err
	}
	o.Offset = Offset{}
	fonts, err := o.loadFonts(func(*typeface) error { return nil })
	if err != nil {
		return err
	}
	s := &svg{fonts: fonts, outlined: map[letter]bool{}}
	p, err := newPainter(s, &o, fonts, s.adding(&screenBackgrounds, prepareBackground, onPaper), s.adding(&screenLogos, prepareLogo, unchanged))
	if err != nil {
		return err
	}
	p.drawFront(&f)
	if s.err != nil {
		return report.Errorf("front of card %s: %w", f.ICCSN, s.err)
	}
	return s.writeTo(w)
}

// onPaper turns a template into a JPEG on white, which takes a fraction of the bytes.
func onPaper(p picture.Picture) (picture.Picture, error) { return picture.Photo(p.Data, p.Size) }

func unchanged(p picture.Picture) (picture.Picture, error) { return p, nil }

// An svg is a canvas of the size of a card, whose unit is the millimetre.
type svg struct {
	fonts           fonts
	defs, body      bytes.Buffer
	outlined        map[letter]bool
	pictures, clips int
	ink             ink
	err             error
}

// A letter prints as the name of its outline.
type letter struct {
	weight weight
	char   rune
}

func (l letter) String() string { return fmt.Sprintf("letter%d-%x", l.weight, l.char) }

func (s *svg) writeTo(w io.Writer) error {
	_, err := fmt.Fprintf(w, `<svg xmlns="http://www.w3.org/2000/svg" width="%[1]gmm" height="%[2]gmm" viewBox="0 0 %[1]g %[2]g">
<defs>
%[3]s</defs>
<rect width="%[1]g" height="%[2]g" fill="#fff"/>
%[4]s</svg>
`, CardWidth, CardHeight, s.defs.Bytes(), s.body.Bytes())
	return err
}

// draw adds a line to the picture.
func (s *svg) draw(format string, a ...any) { fmt.Fprintf(&s.body, format+"\n", a...) }

func (s *svg) fail(err error) { s.err = cmp.Or(s.err, err) }
func (s *svg) setInk(i ink)   { s.ink = i }

func (b box) attributes() string {
	return fmt.Sprintf(`x="%.3f" y="%.3f" width="%.3f" height="%.3f"`, b.x, b.y, b.w, b.h)
}

func (s *svg) fill(b box) { s.draw(`<rect %s fill="%s"/>`, b.attributes(), s.ink.screen) }

func (s *svg) fillEllipse(x, y, radiusX, radiusY float64) {
	s.draw(`<ellipse cx="%.3f" cy="%.3f" rx="%.3f" ry="%.3f" fill="%s"/>`, x, y, radiusX, radiusY, s.ink.screen)
}

func (s *svg) clipped(b box, draw func()) {
	s.clips++
	fmt.Fprintf(&s.defs, "<clipPath id=\"clip%d\"><rect %s/></clipPath>\n", s.clips, b.attributes())
	s.draw(`<g clip-path="url(#clip%d)">`, s.clips)
	draw()
	s.draw(`</g>`)
}

// addPicture defines the picture as a square of one unit, which place stretches.
func (s *svg) addPicture(p picture.Picture) (imageID, error) {
	s.pictures++
	fmt.Fprintf(&s.defs, "<image id=\"picture%d\" width=\"1\" height=\"1\" preserveAspectRatio=\"none\" href=\"data:image/%s;base64,%s\"/>\n",
		s.pictures, strings.ToLower(string(p.Format)), base64.StdEncoding.EncodeToString(p.Data))
	return imageID(s.pictures), nil
}

// adding returns the adder of the artwork that m remembers.
func (s *svg) adding(m *memo[picture.Picture], prepare preparer, convert func(picture.Picture) (picture.Picture, error)) artworkAdder {
	return func(file []byte, bleed float64) (*artwork, error) {
		p, at, err := m.get(file, bleed, prepare, convert)
		if err != nil {
			return nil, err
		}
		id, err := s.addPicture(p)
		return &artwork{id, at}, err
	}
}

func (s *svg) place(id imageID, b box) {
	s.draw(`<use href="#picture%d" transform="matrix(%.3f 0 0 %.3f %.3f %.3f)"/>`, int(id), b.w, b.h, b.x, b.y)
}

// show measures in the font's own units. It draws outlines, since a content
// security policy may keep a picture from bringing a font.
func (s *svg) show(text string, w weight, size, stretch, x, y float64) {
	font := s.fonts[w]
	em := float64(font.glyphs.UnitsPerEm())
	unit := size * point / em
	s.draw(`<g fill="%s" transform="matrix(%.8f 0 0 %.8f %.3f %.3f)">`, s.ink.screen, unit*stretch, unit, x, y)
	pen := 0.0
	for _, char := range text {
		l := letter{w, char}
		s.defineOutline(l)
		s.draw(`<use href="#%s" x="%.1f"/>`, l, pen)
		pen += font.letters[char].advance * em
	}
	s.draw(`<text font-size="%g" textLength="%.1f" lengthAdjust="spacingAndGlyphs" fill="none">%s</text>`, em, pen, html.EscapeString(text))
	s.draw(`</g>`)
}

// pathCommands has the letter of each kind of segment, and its number of points.
var pathCommands = map[sfnt.SegmentOp]struct {
	name   string
	points int
}{
	sfnt.SegmentOpMoveTo: {"M", 1}, sfnt.SegmentOpLineTo: {"L", 1}, sfnt.SegmentOpQuadTo: {"Q", 2}, sfnt.SegmentOpCubeTo: {"C", 3},
}

func (s *svg) defineOutline(l letter) {
	if s.outlined[l] {
		return
	}
	s.outlined[l] = true
	segments, err := s.fonts[l.weight].outline(l.char)
	if err != nil {
		s.fail(damagedFont(err))
		return
	}
	fmt.Fprintf(&s.defs, `<path id="%s" d="`, l)
	for _, segment := range segments {
		command := pathCommands[segment.Op]
		s.defs.WriteString(command.name)
		for _, p := range segment.Args[:command.points] {
			fmt.Fprintf(&s.defs, "%d %d ", int(p.X), int(p.Y))
		}
	}
	s.defs.WriteString("\"/>\n")
}

// outline returns a letter's shape in the font's own units, with y growing downwards.
func (t *typeface) outline(char rune) (sfnt.Segments, error) {
	glyph, err := t.glyphs.GlyphIndex(nil, char)
	if err != nil {
		return nil, err
	}
	return t.glyphs.LoadGlyph(nil, glyph, fixed.Int26_6(t.glyphs.UnitsPerEm()), nil)
}
