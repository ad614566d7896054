package face

// The sizes of the card and of the frames for pictures, in millimetres.
const (
	CardWidth, CardHeight   = 85.60, 53.98 // ISO/IEC 7810 ID-1
	PhotoWidth, PhotoHeight = 21.00, 27.00 // the proportions of a passport photo
	LogoWidth, LogoHeight   = 20.00, 12.00 // the width of gemSpec_PK_eGK Card-G2-A_3832
)

// Lengths are millimetres from the card's left and top edges; type sizes are points.
const (
	sheetColumns, sheetRows = 2, 5

	point = 25.4 / 72

	leftEdge   = 3.20       // gemSpec_PK_eGK Card-G2-A_3834
	kvnrEdge   = 31.00      // Card-G2-A_3834
	rightEdge  = 80.80      // Card-G2-A_3830
	lastLine   = 49.50      // Card-G2-A_3837
	linePitch  = 12 * point // Card-G2-A_3837
	iccsnLine  = 23.00      // level with the chip, after gemSpec_TK_FD Abb_TK_017
	legendLine = 52.00      // gemSpec_PK_eGK Card-G2-A_3834

	barWidth, barHeight, barBottom = 30.80, 1.00, 8.00 // Card-G2-A_3831

	// smallestSize still holds an insurer's name of 45 of the widest letters.
	smallestSize = 4.5
)

// A place is where and how one line of text stands. The text keeps between
// left and right, and y is its baseline.
type place struct {
	name           string
	left, right, y float64
	size           float64
	weight         weight
	align          alignment
}

type alignment uint8

const (
	flushLeft alignment = iota
	flushRight
)

// The places of the front. gemSpec_TK_FD 5.6 prescribes the CAN's, and the
// ICCSN's type and edge. The others are those of the Prüfkarte (gemSpec_PK_eGK 8.1).
var (
	atTitle      = place{"title", leftEdge, rightEdge, 5.72, 12, bold, flushRight}      // Card-G2-A_3830
	atCAN        = place{"CAN", 50.00, 60.00, 10.50, 6, bold, flushLeft}                // Card-G2-A_3562
	atGeneration = place{"generation", 61.00, rightEdge, 10.50, 6, bold, flushRight}    // Card-G2-A_3835
	atICCSN1     = place{"ICCSN", 50.00, rightEdge, iccsnLine, 10, regular, flushRight} // Card-G2-A_3561
	atICCSN2     = place{"ICCSN", 50.00, rightEdge, iccsnLine + linePitch, 10, regular, flushRight}
	atName1      = place{"name", leftEdge, rightEdge, lastLine - 3*linePitch, 10, regular, flushLeft} // Card-G2-A_3837
	atName2      = place{"name", leftEdge, rightEdge, lastLine - 2*linePitch, 10, regular, flushLeft}
	atInsurer    = place{"insurer", leftEdge, rightEdge, lastLine - linePitch, 10, regular, flushLeft}
	atIK         = place{"IK", leftEdge, kvnrEdge - 1, lastLine, 10, regular, flushLeft}
	atKVNR       = place{"KVNR", kvnrEdge, rightEdge, lastLine, 10, regular, flushLeft}
	atIKLegend   = place{"legend", leftEdge, kvnrEdge - 1, legendLine, 5, regular, flushLeft} // Card-G2-A_3834
	atKVNRLegend = place{"legend", kvnrEdge, rightEdge, legendLine, 5, regular, flushLeft}
)

// An ink is a colour as percentages of cyan, magenta, yellow and black.
type ink struct{ c, m, y, k float64 }

// The national colours (gemSpec_PK_eGK Card-G2-A_3831).
var (
	black = ink{0, 0, 0, 100}
	red   = ink{10, 100, 100, 0}
	gold  = ink{0, 25, 100, 0}
)
