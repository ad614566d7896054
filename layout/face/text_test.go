package face_test

import (
	"encoding/binary"
	"image"
	"slices"
	"strings"
	"testing"

	"github.com/go-fonts/dejavu/dejavuserifbolditalic"
	"pgregory.net/rapid"

	"github.com/tkpers/tkpers/layout/face"
)

func printable() []rune {
	letters := []rune("€ŠšŽžŒœŸ")
	for r := '!'; r <= 'ÿ'; r++ {
		if (r <= '~' || r >= '¡') && !strings.ContainsRune("¤¦¨´¸¼½¾", r) {
			letters = append(letters, r)
		}
	}
	return letters
}

// Each printable character fills the names and the insurer to the schema's
// limit, and so do mixtures that rapid draws from fixed seeds.
func TestLongestTextsStayInPlace(t *testing.T) {
	var fronts []face.Front
	for _, r := range printable() {
		f, long := sample(), strings.Repeat(string(r), 45)
		f.Vorname, f.Nachname, f.Insurer = long, long, long
		fronts = append(fronts, f)
	}
	letter := rapid.OneOf(rapid.RuneFrom([]rune("WŒ@m -")), rapid.RuneFrom(printable()))
	text := func(most int) *rapid.Generator[string] {
		return rapid.OneOf(rapid.StringOfN(letter, 0, most, -1), rapid.StringOfN(letter, most, most, -1))
	}
	mixed := rapid.Custom(func(t *rapid.T) face.Front {
		f := sample()
		for _, part := range []*string{&f.Titel, &f.Namenszusatz, &f.Vorsatzwort} {
			*part = text(20).Draw(t, "affix")
		}
		for _, part := range []*string{&f.Vorname, &f.Nachname, &f.Insurer} {
			*part = text(45).Draw(t, "name")
		}
		return f
	})
	for seed := range 100 {
		fronts = append(fronts, mixed.Example(seed))
	}
	for _, f := range fronts {
		f.Placeholder = true
		fronts = append(fronts, f)
	}
	area := func(name string, left, top, right, bottom float64) word {
		return word{name, left / point, top / point, right / point, bottom / point}
	}
	wide := dejavuserifbolditalic.TTF
	for _, o := range []face.Options{{}, {Font: wide, BoldFont: wide}} {
		o.Release = "R100.100.100-100"
		pages := readPages(t, writeWith(t, o, fronts...))
		if len(pages) != len(fronts) {
			t.Fatalf("%d pages for %d fronts", len(pages), len(fronts))
		}
		for i, p := range pages {
			taken := []word{area("the chip", 8, 17, 22, 31), area("the logo", 3.2, 2.5, 23.2, 14.5)}
			if fronts[i].Placeholder {
				taken = append(taken, area("the photo", 59.3, 14.3, 80.8, 41.3))
			}
			var all string
			for _, w := range p.Words {
				if w.Left*point < 3.15 || w.Right*point > 80.85 {
					t.Errorf("%v passes the margins", w)
				}
				w.Top, w.Bottom = w.Top+0.2, w.Bottom-0.2 // poppler's box is the font's, not the ink's
				if j := slices.IndexFunc(taken, w.overlaps); j >= 0 {
					t.Errorf("%v overlaps %v", w, taken[j])
				}
				taken, all = append(taken, w), all+w.Text
			}
			for _, part := range strings.Fields(fronts[i].Insurer) {
				if !strings.Contains(all, part) {
					t.Errorf("%q is not printed whole: %s", fronts[i].Insurer, all)
				}
			}
		}
	}
}

// A font whose letters are half as large again as it says leaves the gaps white.
func TestInkOfAnOversizedFont(t *testing.T) {
	font := patched(dejavuserifbolditalic.TTF, "head", func(head []byte) { binary.BigEndian.PutUint16(head[18:], 1400) })
	f := sample()
	f.Titel, f.Vorname, f.Nachname, f.Insurer, f.Placeholder = "Åj", "Åj", strings.Repeat("jÅf", 8), "jÅf", true
	img := render(t, writeWith(t, face.Options{Font: font, BoldFont: font}, f))
	for name, gap := range map[string]image.Rectangle{
		"left margin":           image.Rect(0, 0, 29, 539),
		"right margin":          image.Rect(811, 0, 855, 539),
		"logo and chip":         image.Rect(0, 0, 240, 333),
		"side of the photo":     image.Rect(587, 143, 596, 413),
		"gap between the names": image.Rect(0, 377, 590, 378),
		"gap above the insurer": image.Rect(0, 419, 590, 420),
	} {
		for i := range gap.Dx() * gap.Dy() {
			if r, _, _, _ := img.At(gap.Min.X+i%gap.Dx(), gap.Min.Y+i/gap.Dx()).RGBA(); r < 0x8000 {
				t.Errorf("there is ink in the %s", name)
				break
			}
		}
	}
}
