package face

import "github.com/tkpers/tkpers/internal/report"

// The sizes of the card and of the frames for pictures, in millimetres.
const (
	CardWidth   = 85.60 // ISO/IEC 7810 ID-1
	CardHeight  = 53.98
	PhotoWidth  = 21.00 // the proportions of a passport photo
	PhotoHeight = 27.00
	LogoWidth   = 20.00 // the width of gemSpec_PK_eGK Card-G2-A_3832
	LogoHeight  = 12.00
)

// Lengths are millimetres from the card's left and top edges; type sizes are points.
const (
	point = 25.4 / 72

	leftEdge   = 3.20       // gemSpec_PK_eGK Card-G2-A_3834
	kvnrEdge   = 31.00      // Card-G2-A_3834
	rightEdge  = 80.80      // Card-G2-A_3830
	iccsnEdge  = 57.80      // leaves room for ten digits of Verdana
	lastLine   = 49.50      // Card-G2-A_3837
	linePitch  = 12 * point // Card-G2-A_3837
	iccsnLine  = 23.00      // level with the chip, after gemSpec_TK_FD Abb_TK_017
	legendLine = 52.00      // gemSpec_PK_eGK Card-G2-A_3834

	barWidth, barHeight, barBottom = 30.80, 1.00, 8.00 // Card-G2-A_3831

	photoTop = 14.30 // between the release and the insurer's line
	gutter   = 1.50  // from a text to what stands on its right
	hairline = 0.10
)

// The limits of fitting a line to its place.
const (
	smallestSize = 4.5 // below it, letters get narrower instead
	narrowest    = 0.5 // of a letter's width: enough for 45 letters of 1.5 em beside a photo

	// A line's ink keeps to this many ems of its place's size, which separates it from its
	// neighbours.
	roomAbove, roomBelow = 0.93, 0.24
	overhang             = 0.06
)

var (
	card       = box{0, 0, CardWidth, CardHeight}
	logoFrame  = box{leftEdge, 2.50, LogoWidth, LogoHeight}
	photoFrame = box{rightEdge - PhotoWidth, photoTop, PhotoWidth, PhotoHeight}
)

// A place is where and how one line of text stands. The text keeps between
// left and right, and y is its baseline.
type place struct {
	name           report.Phrase
	left, right, y float64
	size           float64
	weight         weight
	align          alignment
}

func (p place) width() float64 { return p.right - p.left }

type alignment uint8

const (
	flushLeft alignment = iota
	flushRight
	centred
)

// The places of the front. gemSpec_TK_FD 5.6 prescribes the CAN's, and the
// ICCSN's type and edge. The others are those of the Prüfkarte (gemSpec_PK_eGK 8.1).
var (
	atTitle      = place{"title", leftEdge + LogoWidth + gutter, rightEdge, 5.72, 12, bold, flushRight} // Card-G2-A_3830
	atCAN        = place{"CAN", 50.00, 60.00, 10.50, 6, bold, flushLeft}                                // Card-G2-A_3562
	atGeneration = place{"generation", 61.00, rightEdge, 10.50, 6, bold, flushRight}                    // Card-G2-A_3835
	atRelease    = place{"release", 50.00, rightEdge, 13.00, 6, bold, flushRight}                       // Card-G2-A_3553
	atIK         = place{"IK", leftEdge, kvnrEdge - 1, lastLine, 10, regular, flushLeft}
	atKVNR       = place{"KVNR", kvnrEdge, iccsnEdge - gutter, lastLine, 10, regular, flushLeft}
	atIKLegend   = place{"legend", leftEdge, kvnrEdge - 1, legendLine, 5, regular, flushLeft} // Card-G2-A_3834
	atKVNRLegend = place{"legend", kvnrEdge, rightEdge, legendLine, 5, regular, flushLeft}
)

// An arrangement holds the places that a photo changes.
type arrangement struct {
	iccsn, name [2]place
	insurer     place
}

var (
	withoutPhoto = arrange(iccsnLine, rightEdge, rightEdge)                           // Abb_TK_017, Card-G2-A_3561
	withPhoto    = arrange(lastLine-linePitch, photoFrame.x-gutter, iccsnEdge-gutter) // Abb_TK_018, Card-G2-A_3560
)

// arrange takes the ICCSN's first baseline, and where name and insurer must end.
func arrange(iccsnY, nameEnd, insurerEnd float64) (a arrangement) {
	for i, down := range []float64{0, linePitch} {
		a.iccsn[i] = place{"ICCSN", iccsnEdge, rightEdge, iccsnY + down, 10, regular, flushRight}
		a.name[i] = place{"name", leftEdge, nameEnd, lastLine - 3*linePitch + down, 10, regular, flushLeft} // Card-G2-A_3837
	}
	a.insurer = place{"insurer", leftEdge, insurerEnd, lastLine - linePitch, 10, regular, flushLeft}
	return a
}

// An ink is a colour as percentages of cyan, magenta, yellow and black.
type ink struct {
	c, m, y, k float64
	// screen is how it looks on coated paper, in sRGB.
	screen string
}

// The national colours (gemSpec_PK_eGK Card-G2-A_3831).
var (
	black = ink{0, 0, 0, 100, "#231f20"}
	red   = ink{10, 100, 100, 0, "#d92128"}
	gold  = ink{0, 25, 100, 0, "#ffc20e"}
)

// The placeholder's colours.
var (
	lightGrey = ink{0, 0, 0, 10, "#e6e7e8"}
	midGrey   = ink{0, 0, 0, 35, "#b1b3b6"}
)
