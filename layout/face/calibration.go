package face

import (
	"fmt"
	"io"

	"github.com/tkpers/tkpers/internal/report"
)

// WriteCalibration writes a PDF of one page by which to measure a printer's
// registration: a frame at a stated distance from the edges, with a scale in
// millimetres. It uses the options' Time, Offset, Bleed and Medium.
func WriteCalibration(w io.Writer, o Options) error {
	return WriteCalibrationIn(w, o, error.Error)
}

// WriteCalibrationIn is [WriteCalibration] in another language. The function
// translate gets each line of the instructions, and returns the text to print.
func WriteCalibrationIn(w io.Writer, o Options, translate func(line error) string) error {
	p, err := newPrinter(&Options{Time: o.Time, Offset: o.Offset, Bleed: o.Bleed, Medium: o.Medium})
	if err != nil {
		return err
	}
	p.addPage(func() { p.drawCalibration(translate) })
	return p.writeTo(w)
}

func (p *printer) drawCalibration(translate func(error) string) {
	page, _ := p.pageSize()
	inset, size := 5.0, 6.0
	if p.Medium == SheetA4 { // an office printer cannot reach the paper's edge
		inset, size = 15, 12
	}
	frame := page.grown(-inset)
	p.setInk(black)
	p.rule(frame.x, frame.y, frame.w, 0)
	p.rule(frame.x, frame.y+frame.h, frame.w, 0)
	p.rule(frame.x, frame.y, 0, frame.h)
	p.rule(frame.x+frame.w, frame.y, 0, frame.h)
	p.drawScales(frame)

	y := frame.y + 11
	say := func(w weight, format string, args ...any) {
		text := translate(report.Msg(format, args...))
		p.write(line{place{"instruction", frame.x + 9, frame.x + frame.w - 2, y, size, w, flushLeft}, text})
		y += 1.55 * size * point
	}
	say(bold, "Calibration: print at 100 %%")
	say(regular, "The frame must measure %.1f × %.1f mm.", frame.w, frame.h)
	say(regular, "Measure from the edges to the frame, in mm:")
	say(regular, "L at the left, T at the top. Both should be %g.", inset)
	say(regular, "If they are not, print with this offset:")
	say(bold, "X = %.2f - L", inset+p.Offset.X)
	say(bold, "Y = %.2f - T", inset+p.Offset.Y)
	say(regular, "This page has the offset %g,%g.", p.Offset.X, p.Offset.Y)
}

// drawScales ticks off the frame's upper and left sides, and numbers them from the page's edges.
func (p *printer) drawScales(frame box) {
	tick := func(mm int) (length float64, label string) {
		switch {
		case mm%10 == 0:
			return 2.5, fmt.Sprint(mm)
		case mm%5 == 0:
			return 1.8, ""
		}
		return 1, ""
	}
	for x := frame.x + 3; x < frame.x+frame.w; x++ {
		length, label := tick(int(x))
		p.rule(x, frame.y, 0, length)
		if x+2 < frame.x+frame.w {
			p.write(line{place{"scale", x - 2, x + 2, frame.y + 4.4, 5, regular, centred}, label})
		}
	}
	for y := frame.y + 3; y < frame.y+frame.h; y++ {
		length, label := tick(int(y))
		p.rule(frame.x, y, length, 0)
		if y > frame.y+6 {
			p.write(line{place{"scale", frame.x + 3, frame.x + 7, y + 0.65, 5, regular, flushLeft}, label})
		}
	}
}
