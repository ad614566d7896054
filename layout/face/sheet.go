package face

import "math"

// The measures of a sheet.
const (
	sheetColumns, sheetRows = 2, 5

	markGap, markLength = 1.0, 3.0 // a crop mark starts this far outside the bleed

	categoryGap, categoryWidth = 2.0, 11.0
)

var a4 = box{0, 0, 210, 297}

// A grid is the cards of a sheet, row by row around the page's centre. Their bleeds touch, so
// without bleed one cut separates two cards.
type grid struct{ bleed float64 }

// bounds includes the bleed.
func (g grid) bounds() box {
	cell := card.grown(g.bleed)
	w, h := sheetColumns*cell.w, sheetRows*cell.h
	return box{(a4.w - w) / 2, (a4.h - h) / 2, w, h}
}

func (g grid) card(i int) box {
	all, cell := g.bounds(), card.grown(g.bleed)
	column, row := float64(i%sheetColumns), float64(i/sheetColumns)
	return box{all.x + column*cell.w + g.bleed, all.y + row*cell.h + g.bleed, card.w, card.h}
}

// behind returns where card i lies once the sheet is turned over its long edge.
func (g grid) behind(i int) box {
	at := g.card(i)
	at.x = a4.w - at.x - at.w
	return at
}

// drawOnSheet draws the sheet's card number i, and its category in the nearer margin.
func (p *printer) drawOnSheet(i int, f *Front) {
	at := grid{p.Bleed}.card(i)
	p.moved(at.x, at.y, func() { p.drawFront(f) })
	label := place{name: "category", y: at.y + at.h/2 + 1, size: 9, weight: regular}
	if i%sheetColumns == 0 {
		label.left, label.align = at.x-p.Bleed-categoryGap-categoryWidth, flushRight
	} else {
		label.left = at.x + at.w + p.Bleed + categoryGap
	}
	label.right = label.left + categoryWidth
	p.setInk(black)
	p.write(line{label, f.Category})
}

// drawCropMarks marks both ends of each cut that the first n cards need.
func (p *printer) drawCropMarks(n int) {
	g := grid{p.Bleed}
	all := g.bounds()
	rows := math.Ceil(float64(n) / sheetColumns)
	all.h *= rows / sheetRows
	p.setInk(black)
	for column := range sheetColumns {
		c := g.card(column)
		for _, x := range []float64{c.x, c.x + c.w} {
			p.rule(x, all.y-markGap-markLength, 0, markLength)
			p.rule(x, all.y+all.h+markGap, 0, markLength)
		}
	}
	for i := 0; i < n; i += sheetColumns {
		c := g.card(i)
		for _, y := range []float64{c.y, c.y + c.h} {
			p.rule(all.x-markGap-markLength, y, markLength, 0)
			p.rule(all.x+all.w+markGap, y, markLength, 0)
		}
	}
}
