package face

import (
	"encoding/binary"
	"math"
	"regexp"
	"strings"

	"github.com/go-fonts/dejavu/dejavusans"
	"github.com/go-fonts/dejavu/dejavusansbold"
	"golang.org/x/image/font"
	"golang.org/x/image/font/sfnt"
	"golang.org/x/image/math/fixed"

	"github.com/tkpers/tkpers/internal/codec/latin9"
	"github.com/tkpers/tkpers/internal/report"
)

// A typeface is a TrueType font that gofpdf can embed, with the measures of
// those letters of ISO 8859-15 that it has.
type typeface struct {
	name    string
	file    []byte
	glyphs  *sfnt.Font
	letters map[rune]extent
}

// An extent is the room that a text takes, in ems from the start of its
// baseline: how far it moves the pen, and where its ink ends on each side.
type extent struct{ advance, left, right, above, below float64 }

// fonts has a typeface for each weight.
type fonts [2]*typeface

// loadFonts parses the options' fonts, and passes each to embed.
func (o *Options) loadFonts(embed func(*typeface) error) (f fonts, err error) {
	load := func(w weight, file, fallback []byte) (err error) {
		if file == nil {
			file = fallback
		}
		if f[w], err = parseTypeface(file); err != nil {
			return err
		}
		if w == bold && strings.EqualFold(f[bold].name, f[regular].name) {
			f[bold].name += "-2"
		}
		return embed(f[w])
	}
	if err := load(regular, o.Font, dejavusans.TTF); err != nil {
		return f, report.Errorf("font: %w", err)
	}
	if err := load(bold, o.BoldFont, dejavusansbold.TTF); err != nil {
		return f, report.Errorf("bold font: %w", err)
	}
	return f, nil
}

var notInName = regexp.MustCompile(`[^A-Za-z0-9-]`)

func parseTypeface(file []byte) (t *typeface, err error) {
	defer recoverFont(&err)
	if err := checkTables(file); err != nil {
		return nil, err
	}
	parsed, err := sfnt.Parse(file)
	if err != nil {
		return nil, damagedFont(err)
	}
	var buf sfnt.Buffer
	name, _ := parsed.Name(&buf, sfnt.NameIDPostScript)
	t = &typeface{name: notInName.ReplaceAllString(name, ""), file: file, glyphs: parsed, letters: map[rune]extent{}}
	if t.name == "" {
		t.name = "Unnamed"
	}
	// gofpdf embeds glyph 0 unasked, and would follow a loop of glyphs for ever.
	if _, err := measureGlyph(parsed, &buf, 0); err != nil {
		return nil, damagedFont(err)
	}
	for code := range 256 {
		r := []rune(latin9.Decode([]byte{byte(code)}))[0]
		glyph, err := parsed.GlyphIndex(&buf, r)
		if err != nil {
			return nil, damagedFont(err)
		}
		e, err := measureGlyph(parsed, &buf, glyph)
		if err != nil {
			return nil, damagedFont(err)
		}
		if glyph != 0 && (e.left < e.right || r == ' ' || r == '\u00AD') {
			t.letters[r] = e
		}
	}
	return t, nil
}

func measureGlyph(f *sfnt.Font, buf *sfnt.Buffer, glyph sfnt.GlyphIndex) (extent, error) {
	unscaled := fixed.Int26_6(f.UnitsPerEm())
	box, advance, err := f.GlyphBounds(buf, glyph, unscaled, font.HintingNone)
	ems := func(units fixed.Int26_6) float64 { return float64(units) / float64(unscaled) }
	return extent{
		advance: math.Round(ems(advance)*1000) / 1000, // as in the PDF
		left:    ems(box.Min.X), right: ems(box.Max.X), above: -ems(box.Min.Y), below: ems(box.Max.Y),
	}, err
}

func (t *typeface) measure(s string) (extent, error) {
	var all extent
	for _, r := range s {
		e, ok := t.letters[r]
		if !ok {
			return all, report.Msg("the font %s has no letter %q (%U)", t.name, r, r).Advise("choose a font that has it")
		}
		all = extent{
			advance: all.advance + e.advance,
			left:    min(all.left, all.advance+e.left), right: max(all.right, all.advance+e.right),
			above: max(all.above, e.above), below: max(all.below, e.below),
		}
	}
	return all, nil
}

func damagedFont(cause error) error {
	return report.Msg("the file is a damaged or unusual TrueType font (%w)", cause).Advise("copy it again, or choose another")
}

// checkTables refuses the fonts that gofpdf answers with a line on standard
// output in place of an error.
func checkTables(file []byte) error {
	const useTTF = "use a TrueType file (.ttf)"
	switch string(file[:min(4, len(file))]) {
	case "\x00\x01\x00\x00", "true":
	case "OTTO":
		return report.Msg("the file is an OpenType font with PostScript outlines").Advise(useTTF)
	case "ttcf":
		return report.Msg("the file is a collection of fonts").Advise("use a TrueType file (.ttf) of one")
	case "wOFF", "wOF2":
		return report.Msg("the file is a web font").Advise(useTTF)
	default:
		return report.Msg("the file is not a font").Advise(useTTF)
	}
	tables := map[string]fontTable{}
	for i := range fontTable(file).uint16(4) {
		entry := 12 + 16*i
		start, length := fontTable(file).uint32(entry+8), fontTable(file).uint32(entry+12)
		if entry+16 > len(file) || start < 0 || length < 0 || length > len(file)-start {
			return damagedFont(report.Errorf("it is cut short"))
		}
		tables[string(file[entry:entry+4])] = file[start : start+length]
	}
	for _, tag := range []string{"cmap", "glyf", "head", "hhea", "hmtx", "loca", "maxp", "name", "post"} {
		if len(tables[tag]) == 0 {
			return damagedFont(report.Errorf("it has no table %s", tag))
		}
	}
	const restricted, noSubsetOrOutlines = 0x0002, 0x0300
	if fsType := tables["OS/2"].uint16(8); fsType == restricted || fsType&noSubsetOrOutlines != 0 {
		return report.Msg("the font's licence flags forbid embedding a part of it in a PDF").Advise("choose another")
	}
	if tables["name"].uint16(0) != 0 || tables["head"].uint16(50) > 1 || tables["head"].uint16(52) != 0 || tables["hhea"].uint16(32) != 0 {
		return damagedFont(report.Errorf("a table has an unknown format"))
	}
	cmap := tables["cmap"]
	for i := range cmap.uint16(2) {
		platform, encoding, start := cmap.uint16(4+8*i), cmap.uint16(6+8*i), cmap.uint32(8+8*i)
		if (platform == 0 || platform == 3 && encoding == 1) && cmap.uint16(start) == 4 {
			return nil
		}
	}
	return report.Msg("the font does not map Unicode to its letters (no cmap of format 4)").Advise("choose another")
}

// A fontTable reads as zeros outside its bounds.
type fontTable []byte

func (t fontTable) uint16(at int) int {
	if at < 0 || at > len(t)-2 {
		return 0
	}
	return int(binary.BigEndian.Uint16(t[at:]))
}

func (t fontTable) uint32(at int) int { return t.uint16(at)<<16 | t.uint16(at+2) }
