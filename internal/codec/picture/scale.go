package picture

import (
	"image"
	"math"

	"golang.org/x/image/draw"
)

// scale filters src to a smaller size, one axis after the other. The Scale of
// package draw does the same with 32 bytes for each pixel in between, which is
// over 100 MB for a template.
func scale(src *image.RGBA, size image.Point) *image.RGBA {
	return rowsToColumns(rowsToColumns(src, size.X), size.Y)
}

// rowsToColumns scales each row of src to n pixels, and makes it a column.
func rowsToColumns(src *image.RGBA, n int) *image.RGBA {
	dst := image.NewRGBA(image.Rect(0, 0, src.Rect.Dy(), n))
	filters := catmullRom(src.Rect.Dx(), n)
	for y := range src.Rect.Dy() {
		for x, f := range filters {
			in := src.Pix[y*src.Stride+4*f.first:]
			var r, g, b, a int32
			for i, weight := range f.weights {
				p := (*[4]uint8)(in[4*i:])
				r, g, b, a = r+weight*int32(p[0]), g+weight*int32(p[1]), b+weight*int32(p[2]), a+weight*int32(p[3])
			}
			alpha := level(a) // which no premultiplied colour may exceed
			*(*[4]uint8)(dst.Pix[x*dst.Stride+4*y:]) = [4]uint8{min(level(r), alpha), min(level(g), alpha), min(level(b), alpha), alpha}
		}
	}
	return dst
}

// whole is the sum of a filter's weights.
const whole = 1 << 16

func level(sum int32) uint8 { return uint8(min(max(sum+whole/2, 0)/whole, 0xFF)) }

// A filter makes one pixel of a run of pixels.
type filter struct {
	first   int
	weights []int32
}

// catmullRom returns the filters that reduce a row of from pixels to one of to.
func catmullRom(from, to int) []filter {
	filters, step := make([]filter, to), float64(from)/float64(to)
	reach := draw.CatmullRom.Support * step
	var exact []float64
	for x := range filters {
		f, centre, sum := &filters[x], (float64(x)+0.5)*step-0.5, 0.0
		f.first, exact = max(0, int(math.Ceil(centre-reach))), exact[:0]
		for i := f.first; i < from && float64(i) < centre+reach; i++ {
			weight := draw.CatmullRom.At(math.Abs(float64(i)-centre) / step)
			exact, sum = append(exact, weight), sum+weight
		}
		f.weights = make([]int32, len(exact))
		for i, weight := range exact {
			f.weights[i] = int32(math.Round(whole * weight / sum))
		}
	}
	return filters
}
