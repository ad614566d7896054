package paper

import (
	"bytes"
	"io"
	"time"

	"github.com/jung-kurt/gofpdf"
)

var fontNames = [...]string{regular: "DejaVuSans", bold: "DejaVuSans-Bold"}

// render is all that the package asks of gofpdf.
func (p *pages) render(w io.Writer) error {
	pdf := gofpdf.NewCustom(&gofpdf.InitType{UnitStr: "mm", Size: gofpdf.SizeType{Wd: p.size.W, Ht: p.size.H}})
	date := p.document.Date
	if date.IsZero() { // gofpdf would take the clock
		date = time.Unix(0, 0)
	}
	pdf.SetCreationDate(date.UTC())
	pdf.SetModificationDate(date.UTC())
	pdf.SetCatalogSort(true)
	pdf.SetCompression(false) // a compressor for each page costs more than drawing it
	pdf.SetCreator("tkpers", false)
	pdf.SetTitle(p.showable(p.text(p.document.Title), titleStyle), true)
	for weight, file := range fontFiles {
		pdf.AddUTF8FontFromBytes(fontNames[weight], "", bytes.Clone(file)) // gofpdf pads the tables in place
	}
	const logo = "logo"
	format := gofpdf.ImageOptions{ImageType: string(p.logo.Format)}
	if p.logo.Data != nil {
		pdf.RegisterImageOptionsReader(logo, format, bytes.NewReader(p.logo.Data))
	}
	for _, page := range p.all {
		pdf.AddPage()
		if size := p.logo.Size; page.hasLetterhead && p.logo.Data != nil {
			pdf.ImageOptions(logo, marginLeft+p.width-size.W, marginTop, size.W, size.H, false, format, 0, "")
		}
		for _, a := range page.areas {
			pdf.SetFillColor(a.colour.r, a.colour.g, a.colour.b)
			pdf.Rect(a.x, a.y, a.w, a.h, "F")
		}
		var current style
		for _, l := range page.lines {
			if l.style != current {
				current = l.style
				pdf.SetFont(fontNames[current.weight], "", current.size)
				pdf.SetTextColor(current.colour.r, current.colour.g, current.colour.b)
			}
			pdf.Text(l.x, l.y+current.size*point, l.text)
		}
	}
	return pdf.Output(w)
}
