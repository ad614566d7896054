package picture

import (
	"bytes"
	"compress/zlib"
	"encoding/binary"
	"hash/crc32"
	"image"
	"image/color"
	"image/color/palette"
	"image/draw"
	"image/jpeg"
	"image/png"
	"io"
	"slices"
	"strings"
	"testing"

	"github.com/jung-kurt/gofpdf"
)

var (
	inch                    = Size{25.4, 25.4}
	red, green, blue, black = color.RGBA{255, 0, 0, 255}, color.RGBA{0, 255, 0, 255}, color.RGBA{0, 0, 255, 255}, color.RGBA{A: 255}
	white                   = color.RGBA{255, 255, 255, 255}
	upright                 = [4]color.RGBA{red, green, blue, black}
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func fill(img draw.Image, r image.Rectangle, c color.Color) {
	draw.Draw(img, r, image.NewUniform(c), image.Point{}, draw.Src)
}

// quartered paints the quarters of img in reading order.
func quartered(img draw.Image, colours [4]color.RGBA) image.Image {
	half := img.Bounds().Size().Div(2)
	for i, c := range colours {
		fill(img, image.Rectangle{Max: half}.Add(image.Pt(i%2*half.X, i/2*half.Y)), c)
	}
	return img
}

func canvas(width, height int) *image.RGBA { return image.NewRGBA(image.Rect(0, 0, width, height)) }

func asPNG(img image.Image) []byte {
	var file bytes.Buffer
	return must(&file, png.Encode(&file, img)).Bytes()
}

func asJPEG(img image.Image) []byte {
	var file bytes.Buffer
	return must(&file, jpeg.Encode(&file, img, nil)).Bytes()
}

func decoded(p Picture) image.Image {
	img, _, err := image.Decode(bytes.NewReader(p.Data))
	return must(img, err)
}

func chunk(kind string, data []byte) []byte {
	body := append([]byte(kind), data...)
	return binary.BigEndian.AppendUint32(append(binary.BigEndian.AppendUint32(nil, uint32(len(data))), body...), crc32.ChecksumIEEE(body))
}

func segment(marker byte, data ...byte) []byte {
	return append(binary.BigEndian.AppendUint16([]byte{0xFF, marker}, uint16(2+len(data))), data...)
}

// greyPNG has 8 bits a pixel, and the given rows with their filter bytes.
func greyPNG(width, height uint32, interlace byte, rows ...byte) []byte {
	var packed bytes.Buffer
	w := zlib.NewWriter(&packed)
	must(w.Write(rows))
	must(0, w.Close())
	head := append(binary.BigEndian.AppendUint32(binary.BigEndian.AppendUint32(nil, width), height), 8, 0, 0, 0, interlace)
	return slices.Concat([]byte(pngMagic), chunk("IHDR", head), chunk("IDAT", packed.Bytes()), chunk("IEND", nil))
}

// inkJPEG is one flat block of four components, each stored as 0 or 255.
func inkJPEG(frame byte, extra string, high [4]bool) []byte {
	// The one DC code, 0, announces 11 bits; the one AC code, 0, ends a block.
	end, lastCoefficient := "0", byte(63)
	if frame == progressiveFrame {
		end, lastCoefficient = "", 0
	}
	bits := ""
	for _, h := range high {
		bits += "0" + map[bool]string{true: "10000000000", false: "01111111111"}[h] + end
	}
	scan := make([]byte, (len(bits)+7)/8)
	for i, bit := range []byte(bits) {
		scan[i/8] |= (bit - '0') << (7 - i%8)
	}
	table := func(class, symbol byte) []byte {
		return segment(0xC4, slices.Concat([]byte{class, 1}, make([]byte, 15), []byte{symbol})...)
	}
	return slices.Concat([]byte(jpegMagic+extra), segment(0xDB, append([]byte{0}, bytes.Repeat([]byte{1}, 64)...)...),
		segment(frame, 8, 0, 8, 0, 8, 4, 1, 0x11, 0, 2, 0x11, 0, 3, 0x11, 0, 4, 0x11, 0), table(0, 11), table(0x10, 0),
		segment(startOfScan, 4, 1, 0, 2, 0, 3, 0, 4, 0, 0, lastCoefficient, 0), bytes.ReplaceAll(scan, []byte{0xFF}, []byte{0xFF, 0}), []byte{0xFF, 0xD9})
}

func wantQuarters(t *testing.T, name string, p Picture, want [4]color.RGBA) {
	t.Helper()
	img := decoded(p)
	size := img.Bounds().Size()
	for i, w := range want {
		got := color.RGBAModel.Convert(img.At(size.X*(1+i%2*2)/4, size.Y*(1+i/2*2)/4)).(color.RGBA)
		far := func(a, b uint8) bool { return max(a, b)-min(a, b) > 12 }
		if far(got.R, w.R) || far(got.G, w.G) || far(got.B, w.B) || far(got.A, w.A) {
			t.Errorf("%s: quarter %d is %v, want %v", name, i, got, w)
		}
	}
}

func TestEveryKindKeepsItsColoursAndEmbeds(t *testing.T) {
	r, chequered := image.Rect(0, 0, 64, 64), [4]color.RGBA{white, black, black, white}
	allRed := [4]color.RGBA{red, red, red, red}
	for name, c := range map[string]struct {
		file []byte
		want [4]color.RGBA
	}{
		"16 bits":          {asPNG(quartered(image.NewNRGBA64(r), upright)), upright},
		"16 bits of grey":  {asPNG(quartered(image.NewGray16(r), chequered)), chequered},
		"palette":          {asPNG(quartered(image.NewPaletted(r, palette.WebSafe), upright)), upright},
		"interlaced":       {greyPNG(2, 2, 1, 0, 255, 0, 0, 0, 0, 255), chequered},
		"JPEG":             {asJPEG(quartered(canvas(64, 64), upright)), upright},
		"grey JPEG":        {asJPEG(quartered(image.NewGray(r), chequered)), chequered},
		"Adobe's CMYK":     {inkJPEG(0xC0, adobeCMYK, [4]bool{true, false, false, true}), allRed},
		"plain CMYK":       {inkJPEG(0xC0, "", [4]bool{false, true, true, false}), allRed},
		"progressive CMYK": {inkJPEG(progressiveFrame, "", [4]bool{false, true, true, false}), allRed},
	} {
		for _, prepare := range []func([]byte, Size) (Picture, error){Photo, Crop, Fit} {
			p := must(prepare(c.file, inch))
			wantQuarters(t, name, p, c.want)
			if !bytes.Equal(p.Data, must(prepare(c.file, inch)).Data) {
				t.Errorf("%s: two runs differ", name)
			}
			pdf := gofpdf.New("P", "mm", "A4", "")
			pdf.RegisterImageOptionsReader(name, gofpdf.ImageOptions{ImageType: string(p.Format)}, bytes.NewReader(p.Data))
			if err := pdf.Output(io.Discard); err != nil {
				t.Errorf("%s: %v", name, err)
			}
		}
	}
}

func exif(order binary.AppendByteOrder, mark string, value uint16) []byte {
	data := order.AppendUint32(order.AppendUint16([]byte(mark), 42), 8)
	data = order.AppendUint16(order.AppendUint16(order.AppendUint16(data, 1), 0x0112), 3)
	return append(order.AppendUint16(order.AppendUint32(data, 1), value), make([]byte, 6)...)
}

func TestOrientations(t *testing.T) {
	for value, stored := range map[uint16][4]color.RGBA{
		1: upright, 2: {green, red, black, blue}, 3: {black, blue, green, red}, 4: {blue, black, red, green},
		5: {red, blue, green, black}, 6: {green, black, red, blue}, 7: {black, green, blue, red}, 8: {blue, red, black, green},
		9: upright,
	} {
		img := quartered(canvas(64, 32), stored)
		if 5 <= value && value <= 8 {
			img = quartered(canvas(32, 64), stored)
		}
		const afterHeader = 33
		for _, file := range [][]byte{
			slices.Insert(asJPEG(img), 2, segment(app1, append([]byte(exifMagic), exif(binary.LittleEndian, "II", value)...)...)...),
			slices.Insert(asPNG(img), afterHeader, chunk("eXIf", exif(binary.BigEndian, "MM", value))...),
		} {
			for _, side := range []float64{20, 1} { // as it is, and reduced
				p := must(Fit(file, Size{side, side}))
				wantQuarters(t, "orientation "+string('0'+rune(value)), p, upright)
				if p.Size != (Size{side, side / 2}) {
					t.Errorf("orientation %d: the size is %v", value, p.Size)
				}
			}
		}
	}
}

func TestCropTakesTheMiddleAndReduces(t *testing.T) {
	img := canvas(3000, 1000)
	fill(img, img.Rect, red)
	fill(img, image.Rect(1000, 0, 2000, 1000), blue)
	file := asPNG(img)
	for side, p := range map[int]Picture{photoDPI: must(Photo(file, inch)), artworkDPI: must(Crop(file, inch))} {
		got := decoded(p)
		if got.Bounds().Size() != image.Pt(side, side) || p.DPI != 1000 || p.Size != inch {
			t.Errorf("got %v pixels, %d dpi, %v", got.Bounds(), p.DPI, p.Size)
		}
		for _, at := range []int{0, side - 1} {
			if r, _, b, _ := got.At(at, at).RGBA(); r > 0x0800 || b < 0xF000 {
				t.Errorf("the corner is %v", got.At(at, at))
			}
		}
	}
}

func TestSmallPicturesAreNotEnlarged(t *testing.T) {
	for side, coarse := range map[int]bool{1: true, 299: true, 300: false} {
		file := asPNG(canvas(side, 400))
		p, dpi := must(Photo(file, inch)), must(Examine(file, inch))
		if got := decoded(p).Bounds().Dy(); got != side {
			t.Errorf("got a height of %d pixels, want %d", got, side)
		}
		if dpi != DPI(side) || p.DPI != dpi {
			t.Errorf("Examine gives %d dpi and Photo %d, want %d", dpi, p.DPI, side)
		}
		if err := dpi.Check(); (err != nil) != coarse {
			t.Errorf("%d dpi: got %v, want coarse = %t", dpi, err, coarse)
		}
	}
}

func TestTransparency(t *testing.T) {
	colours := [4]color.RGBA{{}, {R: 128, A: 128}, blue, {}}
	file := asPNG(quartered(canvas(800, 800), colours))
	wantQuarters(t, "logo", must(Fit(file, inch)), colours)
	wantQuarters(t, "photo", must(Photo(file, inch)), [4]color.RGBA{white, {255, 127, 127, 255}, blue, white})
}

func TestRefusals(t *testing.T) {
	img := quartered(canvas(64, 64), upright)
	cut := func(file []byte) string { return string(file[:len(file)-30]) }
	for file, want := range map[string]string{
		"":                                   "empty",
		"text":                               "neither JPEG nor PNG",
		"\x00\x00\x00\x18ftypheic":           "HEIC",
		"%PDF-1.7":                           "PDF",
		"<?xml version='1.0'?>\n<svg/>":      "SVG",
		"GIF89a":                             "GIF",
		"RIFF\x0A\xC3\xA4\x00WEBP":           "WebP",
		"\xC5\xD0\xD3\xC6":                   "EPS",
		cut(asPNG(img)):                      "PNG file is damaged",
		cut(asJPEG(img)):                     "JPEG file is damaged",
		string(greyPNG(10_000, 7000, 0)):     "damaged",
		string(greyPNG(10_000, 7001, 0)):     "10000 x 7001 pixels, and the limit is 70 million",
		string(greyPNG(70_000, 1, 0)):        "65535 a side",
		string(inkJPEG(0xC9, "", [4]bool{})): "rare kind of JPEG",
	} {
		if _, err := Examine([]byte(file), inch); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.20q: got %v, want %q", file, err, want)
		}
	}
}

func FuzzPhotoAgreesWithExamine(f *testing.F) {
	f.Add(slices.Insert(asJPEG(canvas(9, 3)), 2, segment(app1, append([]byte(exifMagic), exif(binary.BigEndian, "MM", 6)...)...)...))
	f.Add(inkJPEG(progressiveFrame, "", [4]bool{}))
	f.Add(asPNG(canvas(1, 70)))
	f.Fuzz(func(t *testing.T, file []byte) {
		dpi, refusal := Examine(file, Size{1, 2})
		if p, err := Photo(file, Size{1, 2}); (err == nil) != (refusal == nil) || err == nil && p.DPI != dpi {
			t.Errorf("Photo gives %d dpi and %v, Examine %d and %v", p.DPI, err, dpi, refusal)
		}
	})
}

func BenchmarkPhoto(b *testing.B) {
	file := asJPEG(quartered(canvas(4000, 3000), upright))
	for b.Loop() {
		must(Photo(file, Size{21, 27}))
	}
}
