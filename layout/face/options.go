package face

import (
	"math"
	"regexp"
	"time"

	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/layout"
)

// Options apply to a whole document. The zero value prints one card a page,
// without artwork, in DejaVu Sans.
type Options struct {
	// Time is the document's date. The zero value stands for the start of 1970.
	Time time.Time

	// Release is the mark Rx.y.z-n of Card-G2-A_3553. It may be empty.
	Release string

	// Logo is the issuer's logo, a JPEG or PNG. It is fitted whole into a frame
	// of LogoWidth by LogoHeight.
	Logo []byte

	// Background is gematik's template, a JPEG or PNG, which lies under all
	// else. It is cropped to the card, with the bleed if it has those
	// proportions, and otherwise mirrored into the bleed.
	Background []byte

	// Font and BoldFont are TrueType files. Nil stands for DejaVu Sans.
	Font, BoldFont []byte

	// Overlay leaves out what a pre-printed blank has: background, logo,
	// title, bar, generation and legends.
	Overlay bool

	// Offset moves all that is printed, to correct a printer's registration.
	Offset Offset

	// Bleed is the margin in millimetres that is cut off around each card.
	Bleed float64

	Medium Medium

	// Back adds a page behind each page of fronts, with each card's ICCSN as
	// text and as Code 128. A sheet is to be turned over its long edge.
	Back bool
}

// An Offset is millimetres to the right and downwards.
type Offset struct{ X, Y float64 }

// A Medium is what a page stands for.
type Medium uint8

// The media.
const (
	Card    Medium = iota // one card a page, for card printers
	SheetA4               // ten cards a page, with crop marks and each card's category
)

// CardsPerPage returns how many cards a page holds.
func (m Medium) CardsPerPage() int {
	if m == SheetA4 {
		return sheetColumns * sheetRows
	}
	return 1
}

// The limits of Options, in millimetres.
const (
	MaxOffset     = 10.0
	MaxBleed      = 10.0
	MaxSheetBleed = 1.5 // five cards with more would not fit the height of A4
)

var releaseForm = regexp.MustCompile(`^R\d{1,3}\.\d{1,3}\.\d{1,3}-\d{1,3}$`)

// Check reports options that [Write] would refuse whatever the fronts are: a
// malformed release, a measure out of range, an unusable font or picture.
func (o *Options) Check() error {
	if o.Logo == nil && o.Background == nil && o.Font == nil && o.BoldFont == nil {
		return o.checkValues() // only a file needs a trial page
	}
	p, err := newPrinter(o)
	if err != nil {
		return err
	}
	p.addPage(func() { p.drawFront(&Front{IK: "0123456789", Generation: layout.G2}) })
	_, err = p.finish()
	return err
}

func (o *Options) checkValues() error {
	switch { // each range is written so that NaN falls outside
	case o.Release != "" && !releaseForm.MatchString(o.Release):
		return report.Errorf("the release %q is not of the form Rx.y.z-n, such as R3.1.0-1", o.Release)
	case !(math.Abs(o.Offset.X) <= MaxOffset && math.Abs(o.Offset.Y) <= MaxOffset):
		return report.Msg("the offset %g,%g is out of range", o.Offset.X, o.Offset.Y).Advise("give at most %g mm either way", MaxOffset)
	case !(o.Bleed >= 0 && o.Bleed <= MaxBleed):
		return report.Msg("a bleed of %g mm is out of range", o.Bleed).Advise("give 0 to %g", MaxBleed)
	case o.Medium == SheetA4 && o.Bleed > MaxSheetBleed:
		return report.Msg("ten cards with a bleed of %g mm do not fit on A4", o.Bleed).
			Advise("give at most %g, or print one card a page", MaxSheetBleed)
	case o.Medium > SheetA4:
		return report.Msg("the medium is not known").Advise("set it to Card or SheetA4")
	}
	return nil
}
