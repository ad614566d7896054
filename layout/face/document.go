package face

import (
	"bytes"
	"fmt"
	"io"
	"math"
	"strings"
	"time"

	"github.com/go-fonts/dejavu/dejavusans"
	"github.com/go-fonts/dejavu/dejavusansbold"
	"github.com/jung-kurt/gofpdf"

	"github.com/tkpers/tkpers/internal/latin9"
)

// A weight is one of the document's two fonts, by the name it has in the PDF.
type weight string

const (
	regular weight = "DejaVuSans"
	bold    weight = "DejaVuSans-Bold"
)

// document is all that the package asks of gofpdf.
type document struct{ pdf *gofpdf.Fpdf }

func newDocument(date time.Time) document {
	pdf := gofpdf.NewCustom(&gofpdf.InitType{UnitStr: "mm", Size: gofpdf.SizeType{Wd: CardWidth, Ht: CardHeight}})
	if date.IsZero() { // gofpdf would take the clock
		date = time.Unix(0, 0)
	}
	pdf.SetCreationDate(date.UTC())
	pdf.SetModificationDate(date.UTC())
	pdf.SetCatalogSort(true)
	pdf.SetCompression(false) // a compressor for each small page costs more than drawing it
	pdf.SetCreator("tkpers", false)
	// gofpdf pads a font's tables in place, so it gets copies.
	pdf.AddUTF8FontFromBytes(string(regular), "", bytes.Clone(dejavusans.TTF))
	pdf.AddUTF8FontFromBytes(string(bold), "", bytes.Clone(dejavusansbold.TTF))
	return document{pdf}
}

func (d document) addPage() { d.pdf.AddPage() }

func (d document) writeTo(w io.Writer) error { return d.pdf.Output(w) }

// setInk sets the colour of text and areas. gofpdf has no call for process colours.
func (d document) setInk(i ink) {
	d.pdf.RawWriteStr(fmt.Sprintf("%g %g %g %g k", i.c/100, i.m/100, i.y/100, i.k/100))
}

func (d document) fill(x, y, width, height float64) { d.pdf.Rect(x, y, width, height, "F") }

// text sets one line, in smaller type if it would be wider than its place.
func (d document) text(at place, s string) error {
	if s = strings.Join(strings.Fields(s), " "); s == "" {
		return nil
	}
	if err := latin9.Check(s); err != nil {
		return fmt.Errorf("%s %q: %w", at.name, s, err)
	}
	d.pdf.SetFont(string(at.weight), "", at.size)
	if scale := (at.right - at.left) / d.pdf.GetStringWidth(s); scale < 1 {
		size := math.Floor(at.size*scale*10) / 10
		if size < smallestSize {
			return fmt.Errorf("%s %q is too wide even in type of %g pt: shorten it", at.name, s, smallestSize)
		}
		d.pdf.SetFontSize(size)
	}
	x := at.left
	if at.align == flushRight {
		x = at.right - d.pdf.GetStringWidth(s)
	}
	d.pdf.Text(x, at.y, s)
	return nil
}
