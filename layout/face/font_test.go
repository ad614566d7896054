package face_test

import (
	"bytes"
	"encoding/binary"
	"io"
	"regexp"
	"strings"
	"testing"

	"github.com/go-fonts/dejavu/dejavusans"
	"golang.org/x/image/font/gofont/gobold"
	"golang.org/x/image/font/gofont/goregular"

	"github.com/tkpers/tkpers/internal/testenv"
	"github.com/tkpers/tkpers/layout/face"
)

func TestOwnFonts(t *testing.T) {
	pdf := writeWith(t, face.Options{Font: goregular.TTF, BoldFont: gobold.TTF}, sample())
	checkSyntax(t, pdf)
	out := testenv.Run(t, pdf, "pdffonts", "-")
	if !regexp.MustCompile(`-\n(\S*go-?(bold|regular) +CID TrueType +Identity-H +yes .*\n){2}$`).Match(out) {
		t.Errorf("the fonts are not those given:\n%s", out)
	}
	checkAt(t, "the title's end", readPages(t, pdf)[0].find(t, "Test-Gesundheitskarte").Right, 80.80)
}

// patched returns a font in which edit has changed one table.
func patched(file []byte, tag string, edit func(table []byte)) []byte {
	file = bytes.Clone(file)
	_, entry, _ := bytes.Cut(file, []byte(tag)) // checksum, offset, length
	edit(file[binary.BigEndian.Uint32(entry[4:]):][:binary.BigEndian.Uint32(entry[8:])])
	return file
}

func TestMissingLetter(t *testing.T) {
	// The range of characters that ends with ÿ or beyond now ends before ü.
	font := patched(goregular.TTF, "cmap", func(cmap []byte) {
		for i := range int(binary.BigEndian.Uint16(cmap[2:])) {
			sub := cmap[binary.BigEndian.Uint32(cmap[8+8*i:]):]
			for ends := sub[14:]; binary.BigEndian.Uint16(sub) == 4; ends = ends[2:] {
				if end := binary.BigEndian.Uint16(ends); end >= 'ü'-1 {
					binary.BigEndian.PutUint16(ends, 'ü'-1)
					break
				}
			}
		}
	})
	writeWith(t, face.Options{Font: font}, sample())
	f := sample()
	f.Nachname = "Müller"
	err := face.Write(io.Discard, []face.Front{f}, face.Options{Font: font})
	if err == nil || !strings.Contains(err.Error(), `"Prof. Dr. Friedrich Müller": the font GoRegular has no letter 'ü'`) {
		t.Errorf("got %v", err)
	}
}

func TestUnusableFonts(t *testing.T) {
	for want, file := range map[string][]byte{
		"not a font":          {},
		"PostScript outlines": []byte("OTTO...."),
		"collection":          []byte("ttcf...."),
		"web font":            []byte("wOF2...."),
		"cut short":           dejavusans.TTF[:50_000],
		"no table glyf":       bytes.Replace(goregular.TTF, []byte("glyf"), []byte("glyg"), 1),
		"forbid embedding":    patched(goregular.TTF, "OS/2", func(b []byte) { b[8], b[9] = 0, 2 }),
		"does not map":        patched(goregular.TTF, "cmap", func(b []byte) { clear(b) }),
		"damaged":             patched(goregular.TTF, "head", func(b []byte) { clear(b) }),
	} {
		err := (&face.Options{BoldFont: file}).Check()
		if err == nil || !strings.HasPrefix(err.Error(), "bold font: ") || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

// A font with a damaged table gives a PDF or an error, never a panic.
func FuzzDamagedFont(f *testing.F) {
	tags := []string{"OS/2", "cmap", "glyf", "head", "hhea", "hmtx", "loca", "maxp", "name", "post"}
	for table := range tags {
		f.Add(uint(table), uint(4), []byte{0xFF, 0xFF, 0xFF, 0xFF})
	}
	f.Fuzz(func(t *testing.T, table, at uint, damage []byte) {
		font := patched(goregular.TTF, tags[table%uint(len(tags))], func(b []byte) { copy(b[at%uint(len(b)):], damage) })
		var pdf bytes.Buffer
		err := face.Write(&pdf, []face.Front{sample()}, face.Options{Font: font, BoldFont: gobold.TTF})
		if (err == nil) != (pdf.Len() > 0) {
			t.Errorf("%d bytes and the error %v", pdf.Len(), err)
		}
	})
}
