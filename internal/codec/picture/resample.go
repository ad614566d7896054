package picture

import (
	"image"

	"golang.org/x/image/draw"
	"golang.org/x/image/math/f64"
)

// resample turns src upright and scales its middle, of the size part, to size.
func resample(src image.Image, o orientation, part, size image.Point) *image.RGBA {
	part, stored := o.turn(part), o.turn(size)
	corner := src.Bounds().Min.Add(src.Bounds().Size().Sub(part).Div(2))
	small := shrink(src, image.Rectangle{corner, corner.Add(part)}, max(1, min(part.X/stored.X, part.Y/stored.Y)))

	if small.Rect.Size() != stored {
		small = scale(small, stored)
	}
	if o == (orientation{}) {
		return small
	}
	dst := image.NewRGBA(image.Rectangle{Max: size})
	draw.NearestNeighbor.Transform(dst, o.matrix(stored, size), small, small.Rect, draw.Src, nil)
	return dst
}

// shrink averages blocks of n by n pixels in the middle of part. A filter of
// package draw would take seconds for a camera's picture.
func shrink(src image.Image, part image.Rectangle, n int) *image.RGBA {
	dst := image.NewRGBA(image.Rectangle{Max: part.Size().Div(n)})
	at := part.Min.Add(image.Pt(part.Dx()%n/2, part.Dy()%n/2))
	if n == 1 {
		draw.Draw(dst, dst.Rect, src, at, draw.Src)
		return dst
	}
	row := image.NewRGBA(image.Rect(0, 0, n*dst.Rect.Dx(), 1))
	sums, area := make([]uint64, dst.Stride), uint64(n)*uint64(n)
	for y := range dst.Rect.Dy() {
		clear(sums)
		for range n {
			draw.Draw(row, row.Rect, src, at, draw.Src)
			at.Y++
			addBlocks(sums, row.Pix, n)
		}
		for i, sum := range sums {
			dst.Pix[y*dst.Stride+i] = uint8((sum + area/2) / area)
		}
	}
	return dst
}

// addBlocks adds each n pixels of row to one of sums.
func addBlocks(sums []uint64, row []uint8, n int) {
	for ; len(sums) > 0; sums = sums[4:] {
		for range n {
			sums[0] += uint64(row[0])
			sums[1] += uint64(row[1])
			sums[2] += uint64(row[2])
			sums[3] += uint64(row[3])
			row = row[4:]
		}
	}
}

// onWhite makes img opaque. Its colours are premultiplied.
func onWhite(img *image.RGBA) {
	for p := img.Pix; len(p) > 0; p = p[4:] {
		white := 0xFF - p[3]
		p[0], p[1], p[2], p[3] = p[0]+white, p[1]+white, p[2]+white, 0xFF
	}
}

// An orientation says how the stored pixels become upright: first they are
// transposed, then mirrored.
type orientation struct{ transpose, mirrorX, mirrorY bool }

// turn converts between a stored size and the upright one.
func (o orientation) turn(size image.Point) image.Point {
	if o.transpose {
		return image.Pt(size.Y, size.X)
	}
	return size
}

// matrix maps a stored picture onto an upright one.
func (o orientation) matrix(stored, upright image.Point) f64.Aff3 {
	axis := func(from, to int, mirror bool) (scale, shift float64) {
		scale = float64(to) / float64(from)
		if mirror {
			return -scale, float64(to)
		}
		return scale, 0
	}
	sx, dx := axis(o.turn(stored).X, upright.X, o.mirrorX)
	sy, dy := axis(o.turn(stored).Y, upright.Y, o.mirrorY)
	if o.transpose {
		return f64.Aff3{0, sx, dx, sy, 0, dy}
	}
	return f64.Aff3{sx, 0, dx, 0, sy, dy}
}
