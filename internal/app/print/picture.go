package print

import (
	"context"
	"io"

	"github.com/tkpers/tkpers/iccsn"
	"github.com/tkpers/tkpers/internal/batch"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/layout"
	"github.com/tkpers/tkpers/layout/face"
	"github.com/tkpers/tkpers/layout/vsd"
)

// PictureType is the media type of a front's picture.
const PictureType = "image/svg+xml"

// Picture writes the front of a batch's card as an SVG that shows what its PDF
// does. The design is that of [Style.Design].
func Picture(ctx context.Context, w io.Writer, b *batch.Batch, design face.Options, r *batch.Record) error {
	j := job{batch: b, design: design}
	if err := j.add(r); err != nil {
		return err
	}
	if err := j.loadPhotos(ctx); err != nil {
		return err
	}
	return face.WriteSVG(w, j.fronts[0], design)
}

// PictureOfRead writes as an SVG the front that belongs to a card that was read.
// It has no artwork, photo or CAN, which the chip does not tell. The generation
// is in the words of the reading. Only test cards of G2 and G2.1 have a front.
func PictureOfRead(w io.Writer, n iccsn.ICCSN, generation string, d vsd.Data) error {
	if !n.IsTest() {
		return report.Errorf("only a test card has a front to show")
	}
	for _, g := range []layout.Generation{layout.G2, layout.G21} {
		if g.String() == generation {
			return face.WriteSVG(w, frontOf(n, g, &d), face.Options{})
		}
	}
	return report.Errorf("only a card of generation G2 or G2.1 has a front to show")
}
