package face

import (
	"bytes"
	"fmt"
	"io"
	"regexp"
	"time"

	"github.com/jung-kurt/gofpdf"

	"github.com/tkpers/tkpers/internal/codec/picture"
	"github.com/tkpers/tkpers/internal/report"
)

// A weight is one of the document's two fonts.
type weight uint8

const (
	regular weight = iota
	bold
)

// A box is a rectangle by its upper left corner and its size.
type box struct{ x, y, w, h float64 }

// grown returns the box with a margin on every side.
func (b box) grown(by float64) box { return box{b.x - by, b.y - by, b.w + 2*by, b.h + 2*by} }

// document is all that the package asks of gofpdf. It keeps the first error.
type document struct {
	pdf    *gofpdf.Fpdf
	fonts  fonts
	images images
}

// newDocument starts a document whose pages are trim with a margin of bleed.
func newDocument(o *Options, trim box, bleed float64) (*document, error) {
	media := trim.grown(bleed)
	pdf := gofpdf.NewCustom(&gofpdf.InitType{UnitStr: "mm", Size: gofpdf.SizeType{Wd: media.w, Ht: media.h}})
	pdf.SetPageBox("trim", bleed, bleed, trim.w, trim.h)
	pdf.SetPageBox("bleed", 0, 0, media.w, media.h)
	date := o.Time
	if date.IsZero() { // gofpdf would take the clock
		date = time.Unix(0, 0)
	}
	pdf.SetCreationDate(date.UTC())
	pdf.SetModificationDate(date.UTC())
	pdf.SetCatalogSort(true)
	pdf.SetCompression(false) // a compressor for each small page costs more than drawing it
	pdf.SetCreator("tkpers", false)
	d := &document{pdf: pdf}
	var err error
	d.fonts, err = o.loadFonts(d.embed)
	return d, err
}

func (d *document) embed(t *typeface) (err error) {
	defer recoverFont(&err)
	d.pdf.AddUTF8FontFromBytes(t.name, "", bytes.Clone(t.file)) // gofpdf pads the tables in place
	return d.pdf.Error()
}

func (d *document) addPicture(p picture.Picture) (imageID, error) { return d.images.add(p) }

// adding returns the adder of the artwork that m remembers.
func (d *document) adding(m *memo[images], prepare preparer) artworkAdder {
	return func(file []byte, bleed float64) (*artwork, error) {
		objects, at, err := m.get(file, bleed, prepare, func(p picture.Picture) (objects images, err error) {
			_, err = objects.add(p)
			return objects, err
		})
		d.images = append(d.images, objects...)
		return &artwork{imageID(len(d.images) - 1), at}, err
	}
}

// recoverFont turns a panic into an error: gofpdf trusts every offset in a font.
func recoverFont(err *error) {
	if cause := recover(); cause != nil {
		*err = damagedFont(report.Errorf("its tables contradict each other"))
	}
}

func (d *document) fail(err error) { d.pdf.SetError(err) }
func (d *document) err() error     { return d.pdf.Error() }

// pageBoxes matches a page's boxes in one of the two orders that gofpdf's map gives them.
var pageBoxes = regexp.MustCompile(`(?m)^(/TrimBox \[.*\]\n)(/BleedBox \[.*\]\n)`)

// finish returns the document without its pictures.
func (d *document) finish() (pdf []byte, err error) {
	defer recoverFont(&err)
	var out bytes.Buffer
	if err := d.pdf.Output(&out); err != nil {
		return nil, err
	}
	return pageBoxes.ReplaceAll(out.Bytes(), []byte("$2$1")), nil
}

func (d *document) writeTo(w io.Writer) error {
	pdf, err := d.finish()
	if err != nil {
		return err
	}
	return d.images.writeAfter(w, pdf)
}

// page adds a page and draws on it from the origin x, y.
func (d *document) page(x, y float64, draw func()) {
	d.pdf.AddPage()
	d.moved(x, y, draw)
}

func (d *document) moved(x, y float64, draw func()) {
	d.pdf.TransformBegin()
	d.pdf.TransformTranslate(x, y)
	draw()
	d.pdf.TransformEnd()
}

func (d *document) clipped(b box, draw func()) {
	d.pdf.ClipRect(b.x, b.y, b.w, b.h, false)
	draw()
	d.pdf.ClipEnd()
}

// setInk writes the operator itself, since gofpdf has no call for process colours.
func (d *document) setInk(i ink) {
	d.pdf.RawWriteStr(fmt.Sprintf("%g %g %g %g k", i.c/100, i.m/100, i.y/100, i.k/100))
}

func (d *document) fill(b box) { d.pdf.Rect(b.x, b.y, b.w, b.h, "F") }

// rule draws a hairline, level if height is 0 and upright if width is.
func (d *document) rule(x, y, width, height float64) {
	d.fill(box{x, y, width, height}.grown(hairline / 2))
}

func (d *document) fillEllipse(x, y, radiusX, radiusY float64) {
	d.pdf.Ellipse(x, y, radiusX, radiusY, 0, "F")
}

func (d *document) show(s string, w weight, size, stretch, x, y float64) {
	d.pdf.SetFont(d.fonts[w].name, "", size)
	if stretch < 1 {
		d.pdf.RawWriteStr(fmt.Sprintf("%.0f Tz", 100*stretch))
		defer d.pdf.RawWriteStr("100 Tz")
	}
	d.pdf.Text(x, y, s)
}

func (d *document) place(id imageID, b box) {
	_, height := d.pdf.GetPageSize()
	d.pdf.RawWriteStr(fmt.Sprintf("q %.3f 0 0 %.3f %.3f %.3f cm %s Do Q", b.w/point, b.h/point, b.x/point, (height-b.y-b.h)/point, id))
}
