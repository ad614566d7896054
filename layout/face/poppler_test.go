package face_test

import (
	"bytes"
	"encoding/xml"
	"image"
	"image/color"
	"image/png"
	"math"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/tkpers/tkpers/internal/testenv"
)

const point = 25.4 / 72 // in millimetres

// A word is a word's box as pdftotext finds it, in points.
type word struct {
	Text   string  `xml:",chardata"`
	Left   float64 `xml:"xMin,attr"`
	Top    float64 `xml:"yMin,attr"`
	Right  float64 `xml:"xMax,attr"`
	Bottom float64 `xml:"yMax,attr"`
}

// size and baseline follow from the ascent and descent of DejaVu Sans.
func (w word) size() float64     { return (w.Bottom - w.Top) / (0.928 + 0.236) }
func (w word) baseline() float64 { return w.Bottom - 0.236*w.size() }

func (w word) overlaps(v word) bool {
	return w.Left < v.Right && v.Left < w.Right && w.Top < v.Bottom && v.Top < w.Bottom
}

type page struct {
	Words []word `xml:"word"`
}

func readPages(t *testing.T, pdf []byte) []page {
	t.Helper()
	var html struct {
		Pages []page `xml:"body>doc>page"`
	}
	if err := xml.Unmarshal(testenv.Run(t, pdf, "pdftotext", "-bbox", "-", "-"), &html); err != nil {
		t.Fatal(err)
	}
	return html.Pages
}

// render draws the first page with ten pixels to the millimetre.
func render(t *testing.T, pdf []byte) image.Image {
	t.Helper()
	img, err := png.Decode(bytes.NewReader(testenv.Run(t, pdf, "pdftoppm", "-png", "-singlefile", "-r", "254", "-")))
	if err != nil {
		t.Fatal(err)
	}
	return img
}

// A spot is a colour at a place on the page, in millimetres.
type spot struct {
	x, y float64
	want color.NRGBA
}

func checkSpots(t *testing.T, pdf []byte, spots ...spot) {
	t.Helper()
	img := render(t, pdf)
	for _, s := range spots {
		r, g, b, _ := img.At(int(s.x*10), int(s.y*10)).RGBA()
		off := func(got uint32, want uint8) float64 { return math.Abs(float64(got>>8) - float64(want)) }
		if max(off(r, s.want.R), off(g, s.want.G), off(b, s.want.B)) > 12 {
			t.Errorf("at %g, %g: colour %d %d %d, want %v", s.x, s.y, r>>8, g>>8, b>>8, s.want)
		}
	}
}

func (p page) find(t *testing.T, text string) word {
	t.Helper()
	i := slices.IndexFunc(p.Words, func(w word) bool { return w.Text == text })
	if i < 0 {
		t.Fatalf("%q is missing from %v", text, p.Words)
	}
	return p.Words[i]
}

// checkAt compares a length in points with one in millimetres.
func checkAt(t *testing.T, what string, points, want float64) {
	t.Helper()
	if math.Abs(points*point-want) > 0.05 {
		t.Errorf("%s is at %.2f, want %.2f", what, points*point, want)
	}
}

// checkSyntax fails on qpdf's errors and warnings alike.
func checkSyntax(t *testing.T, pdf []byte) {
	t.Helper()
	path := filepath.Join(t.TempDir(), "fronts.pdf")
	if err := os.WriteFile(path, pdf, 0o600); err != nil {
		t.Fatal(err)
	}
	testenv.Run(t, nil, "qpdf", "--check", path)
}
