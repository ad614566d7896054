package paper

import (
	"fmt"
	"math"
	"strings"
	"unicode"

	"github.com/go-fonts/dejavu/dejavusans"
	"github.com/go-fonts/dejavu/dejavusansbold"
	"golang.org/x/image/font"
	"golang.org/x/image/font/sfnt"
	"golang.org/x/image/math/fixed"
	"golang.org/x/text/unicode/norm"
)

// point is the unit of type sizes, in millimetres. All other lengths are millimetres.
const point = 25.4 / 72

type weight int

const (
	regular weight = iota
	bold
)

var fontFiles = [...][]byte{regular: dejavusans.TTF, bold: dejavusansbold.TTF}

// A style is how a text is set.
type style struct {
	weight weight
	size   float64
	colour colour
}

func (s style) leading() float64 { return 1.35 * s.size * point }

// A typeface measures letters.
type typeface struct {
	font     *sfnt.Font
	buffer   sfnt.Buffer
	advances map[rune]float64
}

// lacking is the advance of a letter that cannot be shown.
const lacking = -1

// advance returns a letter's width in ems.
func (t *typeface) advance(r rune) float64 {
	ems, known := t.advances[r]
	if !known {
		ems = t.measure(r)
		t.advances[r] = ems
	}
	return ems
}

func (t *typeface) measure(r rune) float64 {
	// gofpdf knows only 16-bit letters, and sets all from left to right.
	if r > math.MaxUint16 || unicode.In(r, unicode.C, unicode.Zl, unicode.Zp, unicode.Arabic, unicode.Hebrew, unicode.Nko) {
		return lacking
	}
	glyph, err := t.font.GlyphIndex(&t.buffer, r)
	if err != nil || glyph == 0 {
		return lacking
	}
	unscaled := fixed.Int26_6(t.font.UnitsPerEm())
	units, err := t.font.GlyphAdvance(&t.buffer, glyph, unscaled, font.HintingNone)
	if err != nil {
		return lacking
	}
	return math.Round(1000*float64(units)/float64(unscaled)) / 1000 // as in the PDF
}

// A setter measures texts and breaks them into lines.
type setter [len(fontFiles)]*typeface

func newSetter() (s setter, err error) {
	for w, file := range fontFiles {
		s[w] = &typeface{advances: map[rune]float64{}}
		if s[w].font, err = sfnt.Parse(file); err != nil {
			return s, err
		}
	}
	return s, nil
}

var blanks = strings.NewReplacer("\r\n", "\n", "\r", "\n", "\t", " ", "\u00AD", "")

// showable spells out the letters that the font cannot show, as <U+4E2D>.
func (s setter) showable(text string, st style) string {
	var shown strings.Builder
	for _, r := range norm.NFC.String(blanks.Replace(text)) {
		if r != '\n' && s[st.weight].advance(r) == lacking {
			fmt.Fprintf(&shown, "<%U>", r)
		} else {
			shown.WriteRune(r)
		}
	}
	return strings.Trim(shown.String(), " \n")
}

// width returns that of a line of showable text.
func (s setter) width(line string, st style) float64 {
	var ems float64
	for _, r := range line {
		ems += s[st.weight].advance(r)
	}
	return ems * st.size * point
}

// extent returns the widths of a text's longest word and longest line.
func (s setter) extent(text string, st style) (word, line float64) {
	for l := range strings.SplitSeq(s.showable(text, st), "\n") {
		line = max(line, s.width(l, st))
		for w := range strings.SplitSeq(l, " ") {
			word = max(word, s.width(w, st))
		}
	}
	return word, line
}

// wrap breaks a text into lines of at most the width.
func (s setter) wrap(text string, st style, width float64) (lines []string) {
	for rest := range strings.Lines(s.showable(text, st)) {
		rest = strings.TrimSuffix(rest, "\n")
		for more := true; more; more = rest != "" {
			end := s.lineEnd(rest, st, width)
			lines = append(lines, rest[:end])
			rest = strings.TrimLeft(rest[end:], " ")
		}
	}
	return lines
}

// lineEnd returns where the first line ends: at the last space that fits, or
// else inside the word, after one letter at least.
func (s setter) lineEnd(text string, st style, width float64) int {
	const rounding = 0.001
	var used float64
	space := 0
	for i, r := range text {
		if r == ' ' {
			space = i
		}
		used += s[st.weight].advance(r) * st.size * point
		switch {
		case used <= width+rounding:
		case space > 0:
			return space
		case i > 0:
			return i
		}
	}
	return len(text)
}
