package face_test

import (
	"bytes"
	"encoding/xml"
	"image"
	"image/png"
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
