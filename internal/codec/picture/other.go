package picture

import (
	"regexp"
	"slices"

	"github.com/tkpers/tkpers/internal/codec/textfile"
	"github.com/tkpers/tkpers/internal/report"
)

const (
	convert report.Phrase = "save it as JPEG or PNG"
	render  report.Phrase = "export it as PNG at 600 dpi"
)

type knownFormat struct {
	// start matches a file's first bytes, each taken as the character of its number.
	start        string
	name, remedy report.Phrase
}

// otherFormats are the formats that people have in place of JPEG and PNG.
var otherFormats = []knownFormat{
	{`^....ftypavi[fs]`, "an AVIF picture", convert},
	{`^....ftyp(he[iv][cxms]|mif1|msf1)`, "a HEIC picture", convert + `; an iPhone takes JPEG with the camera format "Most Compatible"`},
	{`^GIF8[79]a`, "a GIF picture", convert},
	{`^RIFF....WEBP`, "a WebP picture", convert},
	{`^(II\*\x00|MM\x00\*)`, "a TIFF picture or a camera's raw file", convert},
	{`^BM....\x00{4}`, "a BMP picture", convert},
	{`^(\x00{3}\x0CjP  |\xFF\x4F\xFF\x51)`, "a JPEG 2000 picture", convert},
	{`^(\x00{3}\x0CJXL |\xFF\x0A)`, "a JPEG XL picture", convert},
	{`^8BPS`, "a Photoshop document", convert},
	{`^%PDF-`, "a PDF document", render},
	{`^(%!PS|\xC5\xD0\xD3\xC6)`, "a PostScript or EPS drawing", render},
	{`(?i)<(!doctype )?html`, "a web page", "save the picture itself, as JPEG or PNG"},
	{`<svg`, "an SVG drawing", render},
}

// otherFormat says what a file is that is neither JPEG nor PNG.
func otherFormat(file []byte) error {
	if err := textfile.CheckBinary(file); err != nil {
		return err
	}
	if len(file) == 0 {
		return report.Msg("the file is empty").Advise("copy it again")
	}
	start := make([]rune, min(len(file), 1024))
	for i := range start {
		start[i] = rune(file[i])
	}
	i := slices.IndexFunc(otherFormats, func(f knownFormat) bool { return regexp.MustCompile("(?s)" + f.start).MatchString(string(start)) })
	if i < 0 {
		return report.Msg("the file is neither JPEG nor PNG").Advise("%s", convert)
	}
	return report.Msg("the file is %s", otherFormats[i].name).Advise("%s", otherFormats[i].remedy)
}
