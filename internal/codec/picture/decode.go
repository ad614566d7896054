package picture

import (
	"bytes"
	"context"
	"errors"
	"image"
	"image/color"
	"image/jpeg"
	"image/png"
	"io"
	"runtime"
	"strings"

	"golang.org/x/sync/semaphore"

	"github.com/tkpers/tkpers/internal/report"
)

const (
	// maxSide is JPEG's own limit. It bounds the buffers for a PNG's rows.
	maxSide = 1<<16 - 1
	// budget limits the memory, in bytes, of all pictures that are decoded at once. A picture that
	// needs more is decoded alone.
	budget = 128 << 20
)

var decoding = semaphore.NewWeighted(budget)

// header is what a file says about its picture before it is decoded.
type header struct {
	format      Format
	size        image.Point
	orientation orientation
	// perPixel is the most bytes that the decoder needs for a pixel.
	perPixel int64
	// plainCMYK marks a JPEG of four inks without Adobe's segment.
	plainCMYK bool
	// ycbcr marks a JPEG in the usual colour model.
	ycbcr bool
}

func (h header) upright() image.Point { return h.orientation.turn(h.size) }

func readHeader(file []byte) (h header, err error) {
	switch {
	case bytes.HasPrefix(file, []byte(jpegMagic)):
		h, err = jpegHeader(file)
	case bytes.HasPrefix(file, []byte(pngMagic)):
		h, err = pngHeader(file)
	default:
		return h, otherFormat(file)
	}
	switch w, t := h.upright().X, h.upright().Y; {
	case err != nil:
		return h, h.unreadable(err)
	case w == 0 || t == 0:
		return h, h.unreadable(report.Errorf("no pixels"))
	case max(w, t) > maxSide || int64(w)*int64(t) > MaxPixels:
		return h, report.Msg("the picture has %d x %d pixels, and the limit is %d million, or %d a side", w, t, MaxPixels/1_000_000, maxSide).
			Advise("scale it down")
	}
	return h, nil
}

func jpegHeader(file []byte) (header, error) {
	config, err := jpeg.DecodeConfig(bytes.NewReader(file))
	h := header{format: JPEG, size: image.Pt(config.Width, config.Height), perPixel: 3}
	switch config.ColorModel {
	case color.YCbCrModel:
		h.ycbcr = true
	case color.CMYKModel:
		h.perPixel, h.plainCMYK = 8, true
	case color.RGBAModel:
		h.perPixel = 7
	}
	for marker, data := range segments(file) {
		switch {
		case marker == app1 && bytes.HasPrefix(data, []byte(exifMagic)) && h.orientation == orientation{}:
			h.orientation = exifOrientation(data)
		case marker == app14 && bytes.HasPrefix(data, []byte("Adobe")):
			h.plainCMYK = false
		case marker == progressiveFrame && len(data) > 5:
			h.perPixel += 4 * int64(data[5]) // a coefficient for each component
		}
	}
	return h, err
}

func pngHeader(file []byte) (header, error) {
	config, err := png.DecodeConfig(bytes.NewReader(file))
	h := header{format: PNG, size: image.Pt(config.Width, config.Height), perPixel: 4}
	for kind, data := range chunks(file) {
		switch {
		case kind == "eXIf":
			h.orientation = exifOrientation(data)
		case kind == "IHDR" && len(data) == 13:
			depth, interlaced := data[8], data[12] != 0
			h.perPixel = 4
			if depth == 16 {
				h.perPixel = 8
			}
			if interlaced {
				h.perPixel *= 2
			}
		}
	}
	return h, err
}

// decode waits until there is memory for the pixels, and calls use with them.
func (h header) decode(file []byte, use func(image.Image)) error {
	need := min(budget, int64(h.size.X)*int64(h.size.Y)*h.perPixel)
	if err := decoding.Acquire(context.Background(), need); err != nil {
		return err
	}
	defer decoding.Release(need)
	if need > budget/4 {
		defer runtime.GC() // or the next large picture would come on top of this one
	}
	img, err := h.pixels(file)
	if err != nil {
		return h.unreadable(err)
	}
	use(img)
	return nil
}

// adobeCMYK is the segment that declares four inks, each stored inverted.
const adobeCMYK = "\xFF\xEE\x00\x0EAdobe\x00\x64\x00\x00\x00\x00\x00"

func (h header) pixels(file []byte) (image.Image, error) {
	switch {
	case h.format == PNG:
		return png.Decode(bytes.NewReader(file))
	case !h.plainCMYK:
		return jpeg.Decode(bytes.NewReader(file))
	}
	// Package jpeg insists on Adobe's segment, so it gets one and its inversion is undone.
	img, err := jpeg.Decode(io.MultiReader(strings.NewReader(jpegMagic+adobeCMYK), bytes.NewReader(file[len(jpegMagic):])))
	if inks, ok := img.(*image.CMYK); ok {
		for i, ink := range inks.Pix {
			inks.Pix[i] = ^ink
		}
	}
	return img, err
}

func (h header) unreadable(err error) error {
	if feature, ok := errors.AsType[jpeg.UnsupportedError](err); ok {
		return report.Msg("a rare kind of JPEG that cannot be read (%s)", string(feature)).Advise("save it again as an ordinary JPEG or as PNG")
	}
	return report.Msg("the %s file is damaged or cut short (%w)", h.format, err).Advise("copy or save it again")
}
