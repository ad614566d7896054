package face

import "github.com/tkpers/tkpers/internal/report"

// A printer puts fronts on the pages of a document.
type printer struct {
	*document
	*painter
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
	p, err := newPainter(doc, o, doc.fonts, doc.adding(&backgrounds, prepareBackground), doc.adding(&logos, prepareLogo))
	return &printer{doc, p}, err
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
