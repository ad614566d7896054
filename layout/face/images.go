package face

import (
	"bufio"
	"bytes"
	"compress/zlib"
	"fmt"
	"image"
	"image/color"
	"image/jpeg"
	"image/png"
	"io"
	"regexp"
	"strconv"

	"github.com/tkpers/tkpers/internal/codec/picture"
	"github.com/tkpers/tkpers/internal/report"
)

// images are a document's pictures. gofpdf would keep several copies of each
// and write them in the order of a map, so they bypass it and follow its output
// as an incremental update (ISO 32000-1, 7.5.6).
type images []imageObject

type imageObject struct {
	size           image.Point
	colours, codec string
	data           []byte
	masked         bool // the object before this one is its transparency
}

// An imageID is an index into images, and prints as the picture's name in the PDF.
type imageID int

func (id imageID) String() string { return "/Im" + strconv.Itoa(int(id)) }

func (s *images) add(p picture.Picture) (imageID, error) {
	if p.Format == picture.JPEG {
		config, err := jpeg.DecodeConfig(bytes.NewReader(p.Data))
		*s = append(*s, imageObject{image.Pt(config.Width, config.Height), "DeviceRGB", "DCTDecode", p.Data, false})
		return imageID(len(*s) - 1), err
	}
	img, err := png.Decode(bytes.NewReader(p.Data))
	if err != nil {
		return 0, err
	}
	size := img.Bounds().Size()
	rgb, alpha := make([]byte, 0, 3*size.X*size.Y), make([]byte, 0, size.X*size.Y)
	for y := range size.Y {
		for x := range size.X {
			c, _ := color.NRGBAModel.Convert(img.At(x, y)).(color.NRGBA)
			if c.A == 0 { // or a viewer's smoothing would draw dark fringes
				c = color.NRGBA{R: 0xFF, G: 0xFF, B: 0xFF}
			}
			rgb, alpha = append(rgb, c.R, c.G, c.B), append(alpha, c.A)
		}
	}
	masked := bytes.Count(alpha, []byte{0xFF}) < len(alpha)
	if masked {
		*s = append(*s, imageObject{size, "DeviceGray", "FlateDecode", deflate(alpha), false})
	}
	*s = append(*s, imageObject{size, "DeviceRGB", "FlateDecode", deflate(rgb), masked})
	return imageID(len(*s) - 1), nil
}

func deflate(data []byte) []byte {
	var out bytes.Buffer // which never fails
	z := zlib.NewWriter(&out)
	_, _ = z.Write(data)
	_ = z.Close()
	return out.Bytes()
}

// ending matches the end of gofpdf's output, from the pages' common resources.
var ending = regexp.MustCompile(`(?s)^\n2 0 obj\n(.*?/XObject <<\n)(.*?endobj\n).*\ntrailer\n<<\n/Size (\d+)\n(.*)>>\nstartxref\n(\d+)\n%%EOF\n$`)

// writeAfter writes gofpdf's output, then the pictures and resources that name them.
func (s images) writeAfter(w io.Writer, pdf []byte) error {
	if len(s) == 0 {
		_, err := w.Write(pdf)
		return err
	}
	parts := ending.FindSubmatch(pdf[max(0, bytes.LastIndex(pdf, []byte("\n2 0 obj\n"))):])
	if parts == nil {
		return report.Errorf("the PDF library wrote no resources to add the pictures to")
	}
	beforeNames, afterNames, trailer, lastXref := parts[1], parts[2], parts[4], parts[5]
	first, err := strconv.Atoi(string(parts[3]))
	if err != nil {
		return err
	}

	out := offsetWriter{w: bufio.NewWriter(w)}
	out.printf("%%PDF-1.4") // which brought transparency
	out.write(pdf[out.offset:])
	var names, offsets bytes.Buffer
	for i, img := range s {
		fmt.Fprintf(&names, "%s %d 0 R\n", imageID(i), first+i)
		fmt.Fprintf(&offsets, "%010d 00000 n \n", out.offset)
		out.printf("%d 0 obj\n<</Type /XObject /Subtype /Image /Width %d /Height %d /ColorSpace /%s /BitsPerComponent 8 /Filter /%s",
			first+i, img.size.X, img.size.Y, img.colours, img.codec)
		if img.masked {
			out.printf(" /SMask %d 0 R", first+i-1)
		}
		out.printf(" /Length %d>>\nstream\n", len(img.data))
		out.write(img.data)
		out.printf("\nendstream\nendobj\n")
	}
	resources := out.offset
	out.printf("2 0 obj\n%s%s%s", beforeNames, &names, afterNames)
	xref := out.offset
	out.printf("xref\n0 1\n0000000000 65535 f \n2 1\n%010d 00000 n \n%d %d\n%s", resources, first, len(s), &offsets)
	out.printf("trailer\n<<\n/Size %d\n%s/Prev %s\n>>\nstartxref\n%d\n%%%%EOF\n", first+len(s), trailer, lastXref, xref)
	return out.w.Flush()
}

// An offsetWriter counts its bytes. Flush reports the first error.
type offsetWriter struct {
	w      *bufio.Writer
	offset int
}

func (o *offsetWriter) write(data []byte) {
	_, _ = o.w.Write(data)
	o.offset += len(data)
}

func (o *offsetWriter) printf(format string, a ...any) { o.write(fmt.Appendf(nil, format, a...)) }
