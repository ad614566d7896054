package face_test

import (
	"bytes"
	"fmt"
	"math"
	"regexp"
	"strings"
	"testing"

	"github.com/tkpers/tkpers/internal/testenv"
	"github.com/tkpers/tkpers/layout/face"
)

// onSheet returns the corner of a sheet's card.
func onSheet(i int, bleed float64) (x, y float64) {
	return 19.40 - bleed + float64(i%2)*(85.60+2*bleed), 13.55 - 4*bleed + float64(i/2)*(53.98+2*bleed)
}

func TestBleedAndOffset(t *testing.T) {
	pdf := writeWith(t, face.Options{Bleed: 3, Offset: face.Offset{X: 0.5, Y: -1}}, sample(), sample())
	checkSyntax(t, pdf)
	boxes := `MediaBox: +0.00 +0.00 +259.65 +170.02\n.*\n.*BleedBox: +0.00 +0.00 +259.65 +170.02\n.*TrimBox: +8.50 +8.50 +251.15 +161.52\n`
	if out := testenv.Run(t, pdf, "pdfinfo", "-box", "-l", "2", "-"); len(regexp.MustCompile(boxes).FindAll(out, -1)) != 2 {
		t.Errorf("the boxes are wrong:\n%s", out)
	}
	for _, p := range readPages(t, pdf) {
		checkAt(t, "the KVNR", p.find(t, "A123456789").Left, 31+3+0.5)
		checkAt(t, "the KVNR's baseline", p.find(t, "A123456789").baseline(), 49.5+3-1)
	}
}

func TestSheet(t *testing.T) {
	fronts := make([]face.Front, 13)
	for i := range fronts {
		fronts[i] = sample()
		fronts[i].KVNR, fronts[i].Category = fmt.Sprintf("A%09d", i), fmt.Sprintf("%03d", 50+i)
	}
	for _, bleed := range []float64{0, face.MaxSheetBleed} {
		pdf := writeWith(t, face.Options{Medium: face.SheetA4, Bleed: bleed}, fronts...)
		checkSyntax(t, pdf)
		if out := testenv.Run(t, pdf, "pdfinfo", "-"); !regexp.MustCompile(`(?s)Pages: +2\n.*\(A4\)`).Match(out) {
			t.Fatalf("not two pages of A4:\n%s", out)
		}
		pages, img := readPages(t, pdf), render(t, pdf)
		marked := func(x, y float64) bool { // within 0.1 mm
			for i := range 9 {
				if r, _, _, _ := img.At(int(x*10)+i%3-1, int(y*10)+i/3-1).RGBA(); r < 0xC000 {
					return true
				}
			}
			return false
		}
		for i, f := range fronts {
			x, y := onSheet(i%10, bleed)
			kvnr, category := pages[i/10].find(t, f.KVNR), pages[i/10].find(t, f.Category)
			checkAt(t, f.KVNR, kvnr.Left, x+31)
			checkAt(t, f.KVNR+"'s baseline", kvnr.baseline(), y+49.5)
			checkAt(t, f.Category, category.baseline(), y+53.98/2+1)
			gap, margin := x-category.Right*point, x-bleed-2.5
			if i%2 == 1 {
				gap, margin = category.Left*point-x-85.6, x+85.6+bleed+2.5
			}
			if gap < bleed+1 || gap > 6 {
				t.Errorf("%s is %.1f mm beside its card", f.Category, gap)
			}
			above := 13.55 - 5*bleed - 2.5
			if !marked(margin, y) || !marked(margin, y+53.98) {
				t.Errorf("bleed %g: card %d lacks a crop mark in the side margin", bleed, i)
			}
			if !marked(x, above) || !marked(x+85.6, 297-above) {
				t.Errorf("bleed %g: card %d lacks a crop mark above or below", bleed, i)
			}
			if marked(margin, y+1) {
				t.Errorf("bleed %g: card %d has a crop mark where there is no cut", bleed, i)
			}
		}
	}
}

func TestCalibration(t *testing.T) {
	for medium, inset := range map[face.Medium]float64{face.Card: 5, face.SheetA4: 15} {
		var pdf bytes.Buffer
		if err := face.WriteCalibration(&pdf, face.Options{Medium: medium, Offset: face.Offset{X: 1, Y: -0.5}}); err != nil {
			t.Fatal(err)
		}
		checkSyntax(t, pdf.Bytes())
		text := string(testenv.Run(t, pdf.Bytes(), "pdftotext", "-", "-"))
		if want := fmt.Sprintf("X = %.2f - L\nY = %.2f - T", inset+1, inset-0.5); !strings.Contains(text, want) {
			t.Errorf("%q is missing from\n%s", want, text)
		}
		img := render(t, pdf.Bytes())
		firstInk := func(x, y, dx, dy int) (mm float64) {
			for ; mm < 20; mm, x, y = mm+0.1, x+dx, y+dy {
				if r, _, _, _ := img.At(x, y).RGBA(); r < 0xC000 {
					break
				}
			}
			return mm
		}
		if left, top := firstInk(0, 300, 1, 0), firstInk(400, 0, 0, 1); math.Abs(left-inset-1) > 0.15 || math.Abs(top-inset+0.5) > 0.15 {
			t.Errorf("the frame starts at %.1f, %.1f", left, top)
		}
	}
}

func TestBadOptions(t *testing.T) {
	for want, o := range map[string]face.Options{
		"Rx.y.z-n":         {Release: "3.1"},
		"offset NaN":       {Offset: face.Offset{X: math.NaN()}},
		"offset 0,-11":     {Offset: face.Offset{Y: -11}},
		"bleed of -1":      {Bleed: -1},
		"do not fit on A4": {Bleed: 3, Medium: face.SheetA4},
		"medium":           {Medium: 7},
		"logo: ":           {Logo: []byte("<svg")},
		"background: ":     {Background: []byte{}},
	} {
		for _, err := range []error{o.Check(), face.Write(new(bytes.Buffer), []face.Front{sample()}, o)} {
			if err == nil || !strings.Contains(err.Error(), want) {
				t.Errorf("got %v, want %q", err, want)
			}
		}
	}
	if err := new(face.Options).Check(); err != nil {
		t.Error(err)
	}
}
