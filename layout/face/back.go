package face

import (
	"image/color"
	"io"

	"github.com/boombuler/barcode/code128"

	"github.com/tkpers/tkpers/iccsn"
	"github.com/tkpers/tkpers/internal/report"
)

// The measures of a back, which carries only the ICCSN (gemSpec_TK_FD Card-G2-A_3560).
const (
	// barcodeModule is the narrowest bar: five whole dots of a card printer with 300 dpi.
	// It leaves 28 modules on each side, where ISO/IEC 15417 asks for a quiet zone of 10.
	barcodeModule = 5 * 25.4 / 300
	// The bars lie below the chip, whose cavity may dent the back.
	barcodeTop, barcodeHeight = 32.00, 12.00
)

var atBackICCSN = place{"ICCSN", leftEdge, CardWidth - leftEdge, lastLine, 10, regular, centred}

// WriteBack writes a PDF of one page with the back that [Options.Back] adds to a
// card. It uses the options' Time, Font, Offset and Bleed.
func WriteBack(w io.Writer, n iccsn.ICCSN, o Options) error {
	p, err := newPrinter(&Options{Time: o.Time, Font: o.Font, Offset: o.Offset, Bleed: o.Bleed})
	if err != nil {
		return err
	}
	if err := p.addBacks([]Front{{ICCSN: n}}); err != nil {
		return err
	}
	return p.writeTo(w)
}

// addBacks adds the page that lies behind the page of these fronts. The offset
// is not mirrored, since a printer is off in the same direction on each pass.
func (p *printer) addBacks(fronts []Front) error {
	p.addPage(func() {
		for i := range fronts {
			at := card
			if p.Medium == SheetA4 {
				at = grid{p.Bleed}.behind(i)
			}
			p.moved(at.x, at.y, func() { p.drawBack(fronts[i].ICCSN) })
		}
	})
	if err := p.err(); err != nil {
		return report.Errorf("the backs cannot be printed: %w", err)
	}
	return nil
}

// drawBack draws a back whose corner is the origin.
func (p *printer) drawBack(n iccsn.ICCSN) {
	bars, err := barsOf(n)
	if err != nil {
		p.fail(err)
		return
	}
	p.setInk(black)
	for _, bar := range bars {
		p.fill(bar)
	}
	p.write(line{atBackICCSN, n.String()})
}

// barsOf returns the ICCSN in Code 128, centred on the card. Each bar is one
// box, so that no seam shows between its modules.
func barsOf(n iccsn.ICCSN) (bars []box, err error) {
	code, err := code128.Encode(n.String())
	if err != nil {
		return nil, err
	}
	modules := code.Bounds().Dx()
	left := (CardWidth - float64(modules)*barcodeModule) / 2
	for i := range modules {
		switch {
		case code.At(i, 0) != color.Black:
		case i > 0 && code.At(i-1, 0) == color.Black:
			bars[len(bars)-1].w += barcodeModule
		default:
			bars = append(bars, box{left + float64(i)*barcodeModule, barcodeTop, barcodeModule, barcodeHeight})
		}
	}
	return bars, nil
}
