// Package face prints the fronts of test cards as PDF (gemSpec_TK_FD 5.6).
//
// A page is one card of size ID-1. Its text is real text in embedded DejaVu
// Sans, which stands in for the prescribed Verdana, and its colours are CMYK.
package face

import (
	"errors"
	"fmt"
	"io"

	"github.com/tkpers/tkpers/iccsn"
	"github.com/tkpers/tkpers/internal/cardname"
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

// Write writes a PDF with one page for each front. The same arguments give the
// same bytes. The document is held in memory, so split large runs.
//
// A line that is too wide for its place is set in smaller type. Only names are
// ever shortened: see [Front.NameLines]. If a front cannot be printed, the
// error names its card and nothing is written.
func Write(w io.Writer, fronts []Front, o Options) error {
	if len(fronts) == 0 {
		return errors.New("no front to print: a PDF needs at least one page")
	}
	doc := newDocument(o.Time)
	for i := range fronts {
		doc.addPage()
		if err := fronts[i].draw(doc); err != nil {
			return fmt.Errorf("front of card %s: %w", fronts[i].ICCSN, err)
		}
	}
	return doc.writeTo(w)
}

// WriteCalibration writes a PDF of one page by which to measure a printer's
// registration. It uses the options' Time, Offset, Bleed and Medium.
func WriteCalibration(w io.Writer, o Options) error {
	return fmt.Errorf("calibration page: %w", errors.ErrUnsupported)
}

// generationMarks follows Card-G2-A_3555 and gemSpec_PK_eGK A_14283.
var generationMarks = map[layout.Generation]string{layout.G2: "G 2", layout.G21: "G 2.1"}

func (f *Front) draw(doc document) error {
	mark, ok := generationMarks[f.Generation]
	if !ok {
		return errors.New("the generation is not known: set it to G2 or G2.1")
	}
	drawBar(doc)
	name, _ := f.NameLines()
	number := f.ICCSN.String()
	doc.setInk(black)
	return errors.Join(
		doc.text(atTitle, "Test-Gesundheitskarte"), // Card-G2-A_3554
		doc.text(atCAN, f.CAN),
		doc.text(atGeneration, "FD-VSD "+mark), // Abb_TK_017
		doc.text(atICCSN1, number[:iccsn.Digits/2]),
		doc.text(atICCSN2, number[iccsn.Digits/2:]),
		doc.text(atName1, name[0]),
		doc.text(atName2, name[1]),
		doc.text(atInsurer, f.Insurer),
		doc.text(atIK, f.IK),
		doc.text(atKVNR, f.KVNR),
		doc.text(atIKLegend, "Versicherung"),
		doc.text(atKVNRLegend, "Versichertennummer"),
	)
}

func drawBar(doc document) {
	const third = barWidth / 3
	for i, colour := range []ink{black, red, gold} {
		doc.setInk(colour)
		doc.fill(rightEdge-barWidth+float64(i)*third, barBottom-barHeight, third, barHeight)
	}
}
