// Package face prints the fronts of test cards, and plain backs, as PDF (gemSpec_TK_FD 5.6).
//
// A page is one card of size ID-1, or an A4 sheet of ten. Its text is real text
// in embedded fonts, by default DejaVu Sans, which stands in for the prescribed
// Verdana. What the package draws is CMYK; pictures are RGB. [WriteSVG] shows a
// front on a screen.
package face

import (
	"io"
	"slices"

	"github.com/tkpers/tkpers/iccsn"
	"github.com/tkpers/tkpers/internal/codec/cardname"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/layout"
)

// Front is what one card shows. Its texts hold printable characters of
// ISO 8859-15, the character set of the card's data. An empty text is left out.
type Front struct {
	Titel, Vorname, Namenszusatz, Vorsatzwort, Nachname string

	Insurer    string // the insurer's name
	IK         string
	KVNR       string
	CAN        string // only on a contactless card
	ICCSN      iccsn.ICCSN
	Generation layout.Generation

	// Photo is a JPEG or PNG, which is cropped to PhotoWidth by PhotoHeight.
	Photo []byte
	// Placeholder draws a neutral figure if there is no Photo.
	Placeholder bool

	// Category stands beside the card on a sheet, never on the card.
	Category string
}

// NameLines returns the name as Write prints it, in two lines of at most 28
// characters, and reports whether it had to be shortened for that. A name that
// needs one line leaves the first empty.
func (f *Front) NameLines() (lines [2]string, shortened bool) {
	return cardname.Name{
		Titel: f.Titel, Vorname: f.Vorname,
		Namenszusatz: f.Namenszusatz, Vorsatzwort: f.Vorsatzwort, Nachname: f.Nachname,
	}.Lines()
}

// Write writes the fronts as a PDF. The same arguments give the same bytes. The
// document is held in memory, so split large runs.
//
// A line that is too large for its place is set in smaller type. Only names are
// ever shortened: see [Front.NameLines]. If a front cannot be printed, the
// error names its card and nothing is written.
func Write(w io.Writer, fronts []Front, o Options) error {
	if len(fronts) == 0 {
		return report.Errorf("no front to print: a PDF needs at least one page")
	}
	p, err := newPrinter(&o)
	if err != nil {
		return err
	}
	for page := range slices.Chunk(fronts, o.Medium.CardsPerPage()) {
		if err := p.addFronts(page); err != nil {
			return err
		}
		if !o.Back {
			continue
		}
		if err := p.addBacks(page); err != nil {
			return err
		}
	}
	return p.writeTo(w)
}
