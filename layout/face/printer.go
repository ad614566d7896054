package face

import (
	"crypto/sha256"

	"github.com/tkpers/tkpers/iccsn"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/layout"
)

// A printer draws fronts into a document.
type printer struct {
	*document
	*Options
	logo, background *artwork // or nil
	photos           map[[sha256.Size]byte]imageID
}

func newPrinter(o *Options) (*printer, error) {
	if err := o.checkValues(); err != nil {
		return nil, err
	}
	trim, bleed := o.pageSize()
	doc, err := newDocument(o, trim, bleed)
	if err != nil {
		return nil, err
	}
	p := &printer{document: doc, Options: o, photos: map[[sha256.Size]byte]imageID{}}
	if o.Background != nil && !o.Overlay {
		if p.background, err = p.addArtwork(&backgrounds, o.Background, prepareBackground); err != nil {
			return nil, report.Errorf("background: %w", err)
		}
	}
	if o.Logo != nil && !o.Overlay {
		if p.logo, err = p.addArtwork(&logos, o.Logo, prepareLogo); err != nil {
			return nil, report.Errorf("logo: %w", err)
		}
	}
	return p, nil
}

// pageSize returns a page's trim box and the bleed around it. A sheet has its
// bleed around each card instead.
func (o *Options) pageSize() (trim box, bleed float64) {
	if o.Medium == SheetA4 {
		return a4, 0
	}
	return card, o.Bleed
}

// addPage adds a page and draws from the corner of its trim box, moved by the offset.
func (p *printer) addPage(draw func()) {
	_, bleed := p.pageSize()
	p.page(bleed+p.Offset.X, bleed+p.Offset.Y, draw)
}

// addFronts adds a page with the fronts, which must fit on it.
func (p *printer) addFronts(fronts []Front) (err error) {
	p.addPage(func() {
		for i := range fronts {
			if p.Medium == SheetA4 {
				p.drawOnSheet(i, &fronts[i])
			} else {
				p.drawFront(&fronts[i])
			}
			if p.err() != nil {
				err = report.Errorf("front of card %s: %w", fronts[i].ICCSN, p.err())
				return
			}
		}
		if p.Medium == SheetA4 {
			p.drawCropMarks(len(fronts))
		}
	})
	return err
}

// generationMarks follows Card-G2-A_3555 and gemSpec_PK_eGK A_14283.
var generationMarks = map[layout.Generation]string{layout.G2: "G 2", layout.G21: "G 2.1"}

// drawFront draws a card whose corner is the origin.
func (p *printer) drawFront(f *Front) {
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
func (p *printer) drawBlank(generation string) {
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
