package face_test

import (
	"bytes"
	"image"
	"image/color"
	"image/draw"
	"image/jpeg"
	"image/png"
	"io"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/tkpers/tkpers/internal/testenv"
	"github.com/tkpers/tkpers/layout/face"
)

var (
	white  = color.NRGBA{255, 255, 255, 255}
	blue   = color.NRGBA{0, 0, 255, 255}
	yellow = color.NRGBA{255, 255, 0, 255}
)

// flat returns a PNG of equal upright stripes.
func flat(t testing.TB, width, height int, stripes ...color.NRGBA) []byte {
	t.Helper()
	img := image.NewNRGBA(image.Rect(0, 0, width, height))
	for i, c := range stripes {
		draw.Draw(img, image.Rect(i*width/len(stripes), 0, width, height), image.NewUniform(c), image.Point{}, draw.Src)
	}
	var file bytes.Buffer
	if err := png.Encode(&file, img); err != nil {
		t.Fatal(err)
	}
	return file.Bytes()
}

func shade(i int) color.NRGBA { return color.NRGBA{uint8(40 * i), 100, 200, 255} }

func withPhotos(t testing.TB, n int) (fronts []face.Front) {
	for i := range n {
		f := sample()
		f.Photo = flat(t, 70, 90, shade(i))
		fronts = append(fronts, f)
	}
	return fronts
}

func TestFrontWithPhoto(t *testing.T) {
	pdf := writeWith(t, face.Options{Release: "R3.1.0-2"}, withPhotos(t, 1)...)
	checkSyntax(t, pdf)
	p := readPages(t, pdf)[0]
	for text, y := range map[string]float64{"R3.1.0-2": 13.00, "8027612345": 45.27, "1234567890": 49.50} {
		checkAt(t, text+"'s end", p.find(t, text).Right, 80.80)
		checkAt(t, text+"'s baseline", p.find(t, text).baseline(), y)
	}
	checkSpots(t, pdf, spot{60, 14.5, shade(0)}, spot{80.6, 41.1, shade(0)},
		spot{59.5, 20, white}, spot{81.1, 20, white}, spot{70, 14, white}, spot{70, 41.6, white})
}

func TestPlaceholder(t *testing.T) {
	f := sample()
	f.Placeholder = true
	pdf := write(t, f)
	checkAt(t, "the ICCSN", readPages(t, pdf)[0].find(t, "1234567890").baseline(), 49.50)
	img := render(t, pdf)
	grey := func(x, y int) uint32 { r, _, _, _ := img.At(x, y).RGBA(); return r >> 8 }
	if head, ground, below := grey(703, 248), grey(610, 160), grey(703, 417); head >= ground || ground >= below || below != 255 {
		t.Errorf("head, ground and card have the greys %d, %d and %d", head, ground, below)
	}
}

func TestEachCardHasItsPhotoOnce(t *testing.T) {
	fronts := append(withPhotos(t, 5), withPhotos(t, 5)...)
	pdf := writeWith(t, face.Options{Medium: face.SheetA4}, fronts...)
	if n := bytes.Count(pdf, []byte("/Subtype /Image")); n != 5 {
		t.Errorf("%d pictures are embedded for 5 photos", n)
	}
	var spots []spot
	for i := range fronts {
		x, y := onSheet(i, 0)
		spots = append(spots, spot{x + 70, y + 25, shade(i % 5)})
	}
	checkSpots(t, pdf, spots...)
}

func TestLogoLiesOnTheBackground(t *testing.T) {
	o := face.Options{Logo: flat(t, 400, 100, blue, color.NRGBA{}), Background: flat(t, 86, 54, yellow)}
	pdf := writeWith(t, o, sample())
	checkSyntax(t, pdf)
	checkSpots(t, pdf, spot{3.5, 2.8, blue}, spot{12.8, 7.2, blue},
		spot{20, 5, yellow}, spot{5, 7.9, yellow}, spot{2.9, 5, yellow}, spot{0.1, 0.1, yellow}, spot{85.4, 53.8, yellow})
}

// The border between two stripes stays at the same place of the card.
func TestBackgroundReachesIntoTheBleed(t *testing.T) {
	for name, c := range map[string]struct {
		file   []byte
		border float64
	}{
		"of the card's size": {flat(t, 856, 540, blue, yellow, yellow, yellow), 3 + 85.6/4},
		"with bleed":         {flat(t, 916, 600, blue, yellow, yellow, yellow), 91.6 / 4},
	} {
		t.Run(name, func(t *testing.T) {
			checkSpots(t, writeWith(t, face.Options{Background: c.file, Bleed: 3}, sample()),
				spot{0.1, 0.1, blue}, spot{3, 25, blue}, spot{91.4, 59.8, yellow},
				spot{c.border - 0.3, 25, blue}, spot{c.border + 0.3, 25, yellow})
		})
	}
}

func TestOverlay(t *testing.T) {
	o := face.Options{Overlay: true, Release: "R1.0.0-1", Logo: flat(t, 9, 9, blue), Background: flat(t, 86, 54, yellow)}
	pdf := writeWith(t, o, withPhotos(t, 1)...)
	got := strings.Join(strings.Fields(string(testenv.Run(t, pdf, "pdftotext", "-raw", "-", "-"))), " ")
	if want := "123123 R1.0.0-1 8027612345 1234567890 Prof. Dr. Friedrich Mustermann Musterkrankenkasse 123456789 A123456789"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
	checkSpots(t, pdf, spot{5, 5, white}, spot{65, 7.5, white}, spot{40, 25, white}, spot{70, 25, shade(0)})
}

// The photos are grainy, so they compress worse than portraits.
func BenchmarkWrite1000Photos(b *testing.B) {
	img := image.NewGray(image.Rect(0, 0, 420, 540))
	fronts := make([]face.Front, 1000)
	for i := range fronts {
		for j := range img.Pix {
			img.Pix[j] = uint8(j/2000 + rand.IntN(32))
		}
		var file bytes.Buffer
		if err := jpeg.Encode(&file, img, nil); err != nil {
			b.Fatal(err)
		}
		fronts[i] = sample()
		fronts[i].Photo = bytes.Clone(file.Bytes())
	}
	for b.Loop() {
		if err := face.Write(io.Discard, fronts, face.Options{}); err != nil {
			b.Fatal(err)
		}
	}
}
