package picture

import (
	"bytes"
	"fmt"
	"image"
	"math/rand/v2"
	"slices"
	"testing"

	"golang.org/x/image/draw"
)

var passport = Size{21, 27}

// blotches is a picture of smooth coloured noise.
func blotches(width, height int) *image.RGBA {
	noise, img := canvas(width/16, height/16), canvas(width, height)
	must(rand.NewChaCha8([32]byte{}).Read(noise.Pix))
	for i := 3; i < len(noise.Pix); i += 4 {
		noise.Pix[i] = 0xFF
	}
	draw.ApproxBiLinear.Scale(img, img.Rect, noise, noise.Rect, draw.Src, nil)
	return img
}

func TestPhotoPassesItsOwnOutput(t *testing.T) {
	for _, size := range []image.Point{{100, 100}, {333, 500}, {413, 531}, {700, 800}} {
		once := must(Photo(asPNG(blotches(size.X, size.Y)), passport))
		if twice := must(Photo(once.Data, passport)); !bytes.Equal(once.Data, twice.Data) {
			t.Errorf("%v: compressed again", size)
		}
	}
}

func TestReadyPhotoLosesOnlyItsMetadata(t *testing.T) {
	bare := asJPEG(blotches(413, 531))
	secret, end := segment(0xFE, []byte("secret")...), len(bare)-2
	tagged := slices.Concat(bare[:2], segment(app1, []byte("secret")...), secret, bare[2:], []byte("secret"))
	if p := must(Photo(tagged, passport)); !bytes.Equal(p.Data, bare) || p.DPI != 500 {
		t.Errorf("got %d bytes at %d dpi, want the %d of the picture at 500", len(p.Data), p.DPI, len(bare))
	}
	if p := must(Photo(slices.Concat(bare[:end], secret, bare[end:]), passport)); bytes.Contains(p.Data, secret) {
		t.Error("a comment after the scan was kept")
	}
	if _, err := Photo(slices.Concat(bare[:end/2], bare[end:]), passport); err == nil {
		t.Error("half a scan was accepted")
	}
}

func TestScaleAgreesWithPackageDraw(t *testing.T) {
	src, want := blotches(200, 170), canvas(131, 97)
	draw.CatmullRom.Scale(want, want.Rect, src, src.Rect, draw.Src, nil)
	for i, got := range scale(src, want.Rect.Size()).Pix {
		if d := int(got) - int(want.Pix[i]); d < -2 || d > 2 {
			t.Fatalf("byte %d is %d, want %d", i, got, want.Pix[i])
		}
	}
}

func BenchmarkSmallPhoto(b *testing.B) {
	for _, size := range []image.Point{{413, 531}, {400, 600}, {600, 800}} {
		file := asJPEG(blotches(size.X, size.Y))
		b.Run(fmt.Sprint(size), func(b *testing.B) {
			for b.Loop() {
				must(Photo(file, passport))
			}
		})
	}
}
