package edit

import (
	"regexp"
	"slices"
	"strings"

	"github.com/tkpers/tkpers/internal/report"
)

// A Colour is that of a plain fill: RRGGBB, or a place in the workbook's palette
// such as "theme 4, tint 0.4" or "indexed 13". The empty one is no fill.
type Colour string

var colourSyntax = regexp.MustCompile(`^(?:([[:xdigit:]]{6})|(theme|indexed) (\d+))(?:, tint (-?\d+(?:\.\d+)?(?:[Ee]-?\d+)?))?`)

// ColourAtStart returns the colour that a text begins with, if any.
func ColourAtStart(text string) Colour { return Colour(colourSyntax.FindString(text)) }

// styles are the fills and the cells' formats, which name a fill by its position.
type styles struct {
	fonts, fills, formats *node
	painted               map[painted]int
}

// painted is a format with another fill.
type painted struct {
	format int
	colour Colour
}

// leastStyles are the lists that a format needs, in the schema's order.
var leastStyles = []struct{ name, entries string }{
	{"fonts", `<font><sz val="11"/><name val="Calibri"/></font>`},
	{"fills", `<fill><patternFill patternType="none"/></fill><fill><patternFill patternType="gray125"/></fill>`},
	{"borders", `<border><left/><right/><top/><bottom/><diagonal/></border>`},
	{"cellStyleXfs", `<xf numFmtId="0" fontId="0" fillId="0" borderId="0"/>`},
	{"cellXfs", `<xf numFmtId="0" fontId="0" fillId="0" borderId="0" xfId="0"/>`},
}

// loadStyles adds what a workbook lacks that a program wrote with few styles or none.
func (b *Book) loadStyles() *styles {
	if b.styles != nil {
		return b.styles
	}
	if len(b.linksOfKind(b.main, "styles")) == 0 {
		b.attach(b.main, "styles", "xl/styles%d.xml", "spreadsheetml.styles+xml", b.newRoot("styleSheet", ""))
	}
	root := element("<none/>")
	for _, l := range b.linksOfKind(b.main, "styles") {
		root = b.root(l.target)
	}
	followers := []string{"cellStyles", "dxfs", "tableStyles", "colors", "extLst"}
	for _, least := range slices.Backward(leastStyles) {
		list := root.ensure("<"+least.name+"/>", followers...)
		entries, _, _ := split(least.entries)
		for i := len(list.children()); i < len(entries); i++ {
			list.add(entries[i].String())
			list.setNumber("count", i+1)
		}
		followers = append(followers, least.name)
	}
	b.styles = &styles{root.child("fonts"), root.child("fills"), root.child("cellXfs"), map[painted]int{}}
	return b.styles
}

// entry returns the child at an index, or nil.
func entry(list *node, i int) *node {
	if i < 0 || i >= len(list.children()) {
		return nil
	}
	return list.kids[i].meant()
}

// indexOf returns the position of an entry in a list, to which it adds a new one.
func indexOf(list, wanted *node) int {
	xml := wanted.String()
	if i := slices.IndexFunc(list.children(), func(n *node) bool { return n.String() == xml }); i >= 0 {
		return i
	}
	list.insert(len(list.kids), wanted)
	list.setNumber("count", len(list.kids))
	return len(list.kids) - 1
}

func colourOf(fills, format *node) (c Colour, plain bool) {
	fill := entry(fills, format.number("fillId"))
	pattern := fill.child("patternFill")
	if kind := pattern.get("patternType"); kind != "solid" {
		return "", (kind == "" || kind == "none") && fill.child("gradientFill") == nil
	}
	colour := pattern.child("fgColor")
	text := strings.ToUpper(colour.get("rgb"))
	text = text[max(0, len(text)-len("RRGGBB")):]
	for _, palette := range []string{"indexed", "theme"} {
		if place := colour.get(palette); place != "" {
			text = palette + " " + place
		}
	}
	if tint := colour.get("tint"); tint != "" && tint != "0" {
		text += ", tint " + tint
	}
	c = ColourAtStart(text)
	return c, c != ""
}

// Fill returns the colour of a cell. A pattern or a gradient has none, and is not plain.
func (s *Sheet) Fill(at Cell) (c Colour, plain bool) {
	all := s.book.loadStyles()
	return colourOf(all.fills, entry(all.formats, s.cell(at).number("s")))
}

// SetFill gives a cell a colour, and keeps the rest of its format.
func (s *Sheet) SetFill(at Cell, c Colour) {
	all, cell := s.book.loadStyles(), s.cell(at)
	key := painted{cell.number("s"), c}
	if _, ok := all.painted[key]; !ok {
		original := entry(all.formats, key.format)
		if original == nil {
			s.refuse(at, report.Msg("the workbook is damaged: there is no style %d", key.format))
			return
		}
		format := element(original.String())
		format.setNumber("fillId", all.fillOf(c))
		format.set("applyFill", "1")
		all.painted[key] = indexOf(all.formats, format)
	}
	cell.setNumber("s", all.painted[key])
}

func (all *styles) fillOf(c Colour) int {
	m := colourSyntax.FindStringSubmatch(string(c))
	if m == nil {
		return 0
	}
	rgb, palette, place, tint := m[1], m[2], m[3], m[4]
	fill := all.fills.newChild(`<fill><patternFill patternType="solid"><fgColor/><bgColor indexed="64"/></patternFill></fill>`)
	colour := fill.child("patternFill").child("fgColor")
	if rgb != "" {
		colour.set("rgb", "FF"+rgb)
	} else {
		colour.set(palette, place)
	}
	if tint != "" {
		colour.set("tint", tint)
	}
	return indexOf(all.fills, fill)
}

// Wipe takes the fill from every format with one of the colours, and so from
// every cell to which a user has moved or copied it.
func (b *Book) Wipe(colours ...Colour) {
	for _, l := range b.linksOfKind(b.main, "styles") {
		root := b.root(l.target)
		for _, format := range root.child("cellXfs").children() {
			if c, _ := colourOf(root.child("fills"), format.meant()); slices.Contains(colours, c) {
				format.meant().set("fillId", "0")
			}
		}
	}
	if b.styles != nil {
		clear(b.styles.painted)
	}
}
