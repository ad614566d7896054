// Package picture prepares JPEG and PNG files for print: upright, cut or fitted
// to a frame, and no finer than print needs.
//
// The result is a baseline JPEG or an 8-bit PNG without interlacing, in RGB and without
// metadata, which gofpdf embeds safely. The same file and frame give the same bytes. The
// functions are safe for concurrent use. Large pictures are decoded one after another.
package picture

import (
	"bytes"
	"image"
	"image/jpeg"
	"image/png"
	"math"

	"github.com/tkpers/tkpers/internal/report"
)

const (
	// MaxFileSize is the most bytes that a picture's file may have.
	MaxFileSize = 128 << 20
	// MaxPixels is the most pixels that a picture may have.
	MaxPixels = 70_000_000
	// MinDPI is the resolution below which a picture looks coarse in print.
	MinDPI = 300

	photoDPI     = 450
	artworkDPI   = 600
	photoQuality = 90
	mmPerInch    = 25.4
	// nearly is how many times finer than needed a picture may be, and keep its pixels.
	nearly = 1.15
)

// Format is a file format, by the name that gofpdf's ImageOptions takes.
type Format string

// The formats that are read and written.
const (
	JPEG Format = "JPEG"
	PNG  Format = "PNG"
)

// Size is a width and a height in millimetres, both above zero.
type Size struct{ W, H float64 }

// A Picture is ready for a PDF.
type Picture struct {
	Data   []byte
	Format Format
	// Size is the printed size. It is that of the frame, or smaller in one direction after [Fit].
	Size Size
	// DPI is the resolution that the original has at that size.
	DPI DPI
}

// DPI is a resolution in pixels per inch.
type DPI int

// Check returns an error for a resolution below [MinDPI]. Such a picture can still be printed.
func (d DPI) Check() error {
	if d >= MinDPI {
		return nil
	}
	return report.Msg("the picture has %d dpi on the card and will look coarse", d).Advise("use one with more pixels, for at least %d dpi", MinDPI)
}

// Photo fills the frame with the middle of a photograph, on white. It gives a JPEG,
// which is the given one without its metadata if that is fit for print.
func Photo(file []byte, frame Size) (Picture, error) {
	return prepare(file, frame, covering, photoDPI, JPEG)
}

// Crop fills the frame with the middle of artwork. It gives a PNG and keeps transparency.
func Crop(file []byte, frame Size) (Picture, error) {
	return prepare(file, frame, covering, artworkDPI, PNG)
}

// Fit makes all of the artwork as large as the frame allows. It gives a PNG and keeps transparency.
func Fit(file []byte, frame Size) (Picture, error) {
	return prepare(file, frame, inside, artworkDPI, PNG)
}

// Examine returns the same error and resolution as [Photo], but is faster.
func Examine(file []byte, frame Size) (DPI, error) {
	h, err := readHeader(file)
	if err != nil {
		return 0, err
	}
	return DPI(math.Round(covering(h.upright(), frame).dpi)), h.decode(file, func(image.Image) {})
}

func prepare(file []byte, frame Size, place func(image.Point, Size) placing, mostDPI float64, format Format) (Picture, error) {
	h, err := readHeader(file)
	if err != nil {
		return Picture{}, err
	}
	p := place(h.upright(), frame)
	dpi, printed := DPI(math.Round(p.dpi)), p.dpi
	if format == JPEG {
		if data, ok := h.ready(file, frame); ok {
			return Picture{Data: data, Format: JPEG, Size: p.size, DPI: dpi}, nil
		}
	}
	if printed > nearly*mostDPI {
		printed = mostDPI
	}
	var img *image.RGBA
	err = h.decode(file, func(src image.Image) {
		img = resample(src, h.orientation, pixels(p.size, p.dpi), pixels(p.size, printed))
	})
	if err != nil {
		return Picture{}, err
	}
	var out bytes.Buffer
	if format == JPEG {
		onWhite(img)
		err = jpeg.Encode(&out, img, &jpeg.Options{Quality: photoQuality})
	} else {
		err = png.Encode(&out, img)
	}
	return Picture{Data: bytes.Clone(out.Bytes()), Format: format, Size: p.size, DPI: dpi}, err
}

// A placing is the printed size of a picture's middle, and its resolution there.
type placing struct {
	size Size
	dpi  float64
}

func covering(px image.Point, frame Size) placing {
	return placing{frame, mmPerInch * min(float64(px.X)/frame.W, float64(px.Y)/frame.H)}
}

func inside(px image.Point, frame Size) placing {
	perMM := max(float64(px.X)/frame.W, float64(px.Y)/frame.H)
	return placing{Size{min(frame.W, float64(px.X)/perMM), min(frame.H, float64(px.Y)/perMM)}, mmPerInch * perMM}
}

func pixels(s Size, dpi float64) image.Point {
	count := func(mm float64) int { return max(1, int(math.Round(mm*dpi/mmPerInch))) }
	return image.Pt(count(s.W), count(s.H))
}
