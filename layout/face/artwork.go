package face

import (
	"crypto/sha256"
	"math"

	"github.com/tkpers/tkpers/internal/codec/picture"
	"github.com/tkpers/tkpers/internal/report"
)

// artwork is a picture of the document, and where it stands on each card.
type artwork struct {
	id imageID
	at box
}

// A preparer makes a file ready for print, and says where it stands on a card.
type preparer func(file []byte, bleed float64) (picture.Picture, box, error)

func prepareLogo(file []byte, _ float64) (picture.Picture, box, error) {
	logo, err := picture.Fit(file, logoFrame.size())
	return logo, box{logoFrame.x, logoFrame.y, logo.Size.W, logo.Size.H}, err
}

// prepareBackground tells by its proportions whether a template includes the bleed.
// Enlarging one that does not would move its artwork.
func prepareBackground(file []byte, bleed float64) (picture.Picture, box, error) {
	at := card
	if bleed > 0 {
		whole, err := picture.Fit(file, card.size())
		if err != nil {
			return whole, at, err
		}
		misfit := func(b box) float64 { return math.Abs(whole.Size.W/whole.Size.H - b.w/b.h) }
		if withBleed := card.grown(bleed); misfit(withBleed) < misfit(card) {
			at = withBleed
		}
	}
	background, err := picture.Crop(file, at.size())
	return background, at, err
}

func (b box) size() picture.Size { return picture.Size{W: b.w, H: b.h} }

// drawBackground mirrors the template at its edges where it ends before the
// bleed does, or an offset would leave a white strip on the page.
func (p *painter) drawBackground() {
	at, cover := p.background.at, card.grown(p.Bleed)
	if p.Medium == Card {
		cover.x, cover.y = cover.x-p.Offset.X, cover.y-p.Offset.Y
	}
	if at == cover {
		p.place(p.background.id, at)
		return
	}
	const seam = 0.05 // an overlap, so that no hairline shows between the copies
	type span struct{ start, length float64 }
	spans := func(start, length float64) []span {
		return []span{{start + seam, -length}, {start + 2*length - seam, -length}, {start, length}}
	}
	p.clipped(cover, func() {
		for _, across := range spans(at.x, at.w) {
			for _, down := range spans(at.y, at.h) {
				p.place(p.background.id, box{across.start, down.start, across.length, down.length})
			}
		}
	})
}

// drawPhoto embeds each distinct photo once.
func (p *painter) drawPhoto(file []byte) {
	sum := sha256.Sum256(file)
	id, ok := p.photos[sum]
	if !ok {
		photo, err := picture.Photo(file, photoFrame.size())
		if err == nil {
			id, err = p.addPicture(photo)
		}
		if err != nil {
			p.fail(report.Errorf("photo: %w", err))
			return
		}
		p.photos[sum] = id
	}
	p.place(id, photoFrame)
}

// drawPlaceholder draws a head and shoulders in grey.
func (p *painter) drawPlaceholder() {
	f := photoFrame
	p.setInk(lightGrey)
	p.fill(f)
	p.clipped(f, func() {
		p.setInk(midGrey)
		p.fillEllipse(f.x+f.w/2, f.y+0.39*f.h, 0.23*f.w, 0.21*f.h)
		p.fillEllipse(f.x+f.w/2, f.y+f.h, 0.44*f.w, 0.36*f.h)
	})
}
