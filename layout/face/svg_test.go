package face_test

import (
	"bytes"
	"encoding/xml"
	"image"
	"image/png"
	"math"
	"slices"
	"strings"
	"testing"

	"golang.org/x/image/font/gofont/gobold"
	"golang.org/x/image/font/gofont/goregular"

	"github.com/tkpers/tkpers/internal/testenv"
	"github.com/tkpers/tkpers/layout/face"
)

func writeSVG(t *testing.T, o face.Options, f face.Front) []byte {
	t.Helper()
	var svg bytes.Buffer
	if err := face.WriteSVG(&svg, f, o); err != nil {
		t.Fatal(err)
	}
	return svg.Bytes()
}

// difference compares the mean colours of each square millimetre of a card. It
// returns the largest difference in a channel, of 255, and where that is.
func difference(svg, pdf image.Image, bleed float64) (most float64, at image.Point) {
	const side = 10 // pixels
	mean := func(img image.Image, left, top int) (channels [3]float64) {
		for i := range side * side {
			r, g, b, _ := img.At(left+i%side, top+i/side).RGBA()
			for c, value := range []uint32{r, g, b} {
				channels[c] += float64(value>>8) / (side * side)
			}
		}
		return channels
	}
	margin := int(bleed * side)
	for y := range int(math.Floor(face.CardHeight)) {
		for x := range int(math.Floor(face.CardWidth)) {
			got, want := mean(svg, x*side, y*side), mean(pdf, margin+x*side, margin+y*side)
			for c := range got {
				if d := math.Abs(got[c] - want[c]); d > most {
					most, at = d, image.Pt(x, y)
				}
			}
		}
	}
	return most, at
}

// librsvg draws the picture, and poppler the PDF.
func TestSVGLooksLikeThePDF(t *testing.T) {
	const tolerance = 40 // the two smooth edges differently
	long, withPhoto, withPlaceholder, otherDigit := sample(), withPhotos(t, 1)[0], sample(), sample()
	long.Nachname, long.Insurer, long.Placeholder = "Größenwahn-Œuvre & <Söhne>", strings.Repeat("W", 45), true
	withPlaceholder.Placeholder = true
	otherDigit.KVNR = "A123456719"
	artwork := face.Options{Logo: flat(t, 60, 20, blue, yellow), Background: flat(t, 172, 108, yellow, white, shade(5)), Release: "R3.1.0-1"}
	withBleed := artwork
	withBleed.Bleed = 2
	for _, c := range []struct {
		name         string
		options      face.Options
		shown, print face.Front
		alike        bool
	}{
		{"narrowed text", face.Options{}, long, long, true},
		{"artwork and photo", artwork, withPhoto, withPhoto, true},
		{"bleed", withBleed, sample(), sample(), true},
		{"overlay in other fonts", face.Options{Overlay: true, Font: goregular.TTF, BoldFont: gobold.TTF}, withPlaceholder, withPlaceholder, true},
		{"one digit differs", face.Options{}, sample(), otherDigit, false},
	} {
		t.Run(c.name, func(t *testing.T) {
			t.Parallel()
			shown, err := png.Decode(bytes.NewReader(testenv.Run(t, writeSVG(t, c.options, c.shown), "rsvg-convert", "--dpi-x=254", "--dpi-y=254")))
			if err != nil {
				t.Fatal(err)
			}
			most, at := difference(shown, render(t, writeWith(t, c.options, c.print)), c.options.Bleed)
			if alike := most <= tolerance; alike != c.alike {
				t.Errorf("alike is %v, want %v: the colours differ by %.0f at %v mm", alike, c.alike, most, at)
			}
			t.Logf("the colours differ by %.0f at %v mm", most, at)
		})
	}
}

func TestNamesStayTextInTheSVG(t *testing.T) {
	f := sample()
	f.Insurer = `</text><script>"&'</script>`
	var picture struct {
		Texts []string `xml:"g>text"`
	}
	svg := writeSVG(t, face.Options{}, f)
	if err := xml.Unmarshal(svg, &picture); err != nil {
		t.Fatal(err)
	}
	if !slices.Contains(picture.Texts, f.Insurer) || bytes.Contains(svg, []byte("<script")) {
		t.Errorf("the texts are %q, want %q among them and no element of it", picture.Texts, f.Insurer)
	}
}

func TestSVGRefusesWhatThePDFDoes(t *testing.T) {
	f := sample()
	f.Nachname = "Łukasiewicz"
	var svg, pdf bytes.Buffer
	got, want := face.WriteSVG(&svg, f, face.Options{}), face.Write(&pdf, []face.Front{f}, face.Options{})
	if got == nil || want == nil || got.Error() != want.Error() || svg.Len() > 0 {
		t.Errorf("got %v and %d bytes, want %v and none", got, svg.Len(), want)
	}
}
