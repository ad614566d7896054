package face

import (
	"crypto/sha256"

	"github.com/tkpers/tkpers/iccsn"
	"github.com/tkpers/tkpers/internal/codec/picture"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/layout"
)

// A canvas is what a front is drawn on: a PDF or an SVG. It decides nothing
// about the layout, and keeps its first error.
type canvas interface {
	// setInk sets the colour of text and areas.
	setInk(i ink)
	fill(b box)
	fillEllipse(x, y, radiusX, radiusY float64)
	// show sets text whose letters have stretch times their width.
	show(s string, w weight, size, stretch, x, y float64)
	addPicture(p picture.Picture) (imageID, error)
	// place fills the box with a picture. A negative width or height mirrors it.
	place(id imageID, b box)
	clipped(b box, draw func())
	fail(err error)
}

// A painter lays out fronts on a canvas.
type painter struct {
	canvas
	*Options
	fonts            fonts
	logo, background *artwork // or nil
	photos           map[[sha256.Size]byte]imageID
}

// An artworkAdder prepares a file of the options, and adds it to a canvas.
type artworkAdder func(file []byte, bleed float64) (*artwork, error)

func newPainter(c canvas, o *Options, f fonts, addBackground, addLogo artworkAdder) (p *painter, err error) {
	p = &painter{canvas: c, Options: o, fonts: f, photos: map[[sha256.Size]byte]imageID{}}
	if o.Background != nil && !o.Overlay {
		if p.background, err = addBackground(o.Background, o.Bleed); err != nil {
			return nil, report.Errorf("background: %w", err)
		}
	}
	if o.Logo != nil && !o.Overlay {
		if p.logo, err = addLogo(o.Logo, o.Bleed); err != nil {
			return nil, report.Errorf("logo: %w", err)
		}
	}
	return p, nil
}

// generationMarks follows Card-G2-A_3555 and gemSpec_PK_eGK A_14283.
var generationMarks = map[layout.Generation]string{layout.G2: "G 2", layout.G21: "G 2.1"}

// drawFront draws a card whose corner is the origin.
func (p *painter) drawFront(f *Front) {
	mark, ok := generationMarks[f.Generation]
	if !ok {
		p.fail(report.Msg("the generation is not known").Advise("set it to G2 or G2.1"))
		return
	}
	if !p.Overlay {
		p.drawBlank(mark)
	}
	at := withoutPhoto
	switch {
	case f.Photo != nil:
		at = withPhoto
		p.drawPhoto(f.Photo)
	case f.Placeholder:
		at = withPhoto
		p.drawPlaceholder()
	}
	name, _ := f.NameLines()
	number := f.ICCSN.String()
	p.setInk(black)
	p.write(line{atCAN, f.CAN}, line{atRelease, p.Release})
	p.writeAlike(line{at.iccsn[0], number[:iccsn.Digits/2]}, line{at.iccsn[1], number[iccsn.Digits/2:]})
	p.writeAlike(line{at.name[0], name[0]}, line{at.name[1], name[1]})
	p.write(line{at.insurer, f.Insurer})
	p.writeAlike(line{atIK, f.IK}, line{atKVNR, f.KVNR})
}

// drawBlank draws what all cards of a generation share.
func (p *painter) drawBlank(generation string) {
	if p.background != nil {
		p.drawBackground()
	}
	if p.logo != nil {
		p.place(p.logo.id, p.logo.at)
	}
	const third = barWidth / 3
	for i, colour := range []ink{black, red, gold} {
		p.setInk(colour)
		p.fill(box{rightEdge - barWidth + float64(i)*third, barBottom - barHeight, third, barHeight})
	}
	p.setInk(black)
	p.write(
		line{atTitle, "Test-Gesundheitskarte"},     // Card-G2-A_3554
		line{atGeneration, "FD-VSD " + generation}, // Abb_TK_017
	)
	p.writeAlike(line{atIKLegend, "Versicherung"}, line{atKVNRLegend, "Versichertennummer"})
}
