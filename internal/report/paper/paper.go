// Package paper lays out the papers that people print and sign, as PDF on A4.
//
// A use case describes a [Document] as values, and writes it in a wording. Every
// text is a message, of which a paper shows the cause and not the advice. What a
// user has entered goes through [Plain] or is a message's argument. No text is
// ever cut off: it wraps, inside a word if it must, and goes on on the next page.
package paper

import (
	"io"
	"time"

	"github.com/tkpers/tkpers/internal/report"
)

// A Document is one PDF file. Its first page has the letterhead, and every page
// has a foot with the title, the reference and the page's number.
type Document struct {
	Title report.Message
	// Reference tells this paper from others of its kind, as a batch's name does.
	Reference report.Message
	// Sender and Recipient are addresses, with a line break after each line but the last. They may be empty.
	Sender, Recipient string
	// Logo is a PNG or JPEG file, or nil.
	Logo []byte
	// Date stands beside the title, unless it is zero. The same document gives the same bytes.
	Date time.Time
	// Landscape turns the pages, for wide tables.
	Landscape bool
	Body      []Block
}

// Write writes the document as PDF. The nil wording gives English.
func (d Document) Write(w io.Writer, wording *report.Wording) error {
	p, err := newPages(d, wording)
	if err != nil {
		return err
	}
	NewLetter{}.layOut(p)
	for _, block := range d.Body {
		block.layOut(p)
	}
	p.addFeet()
	return p.render(w)
}

// A Block is a part of a document's body.
type Block interface{ layOut(*pages) }

// A Heading stays on one page with the start of what follows it.
type Heading struct{ Text report.Message }

// A Paragraph is running text.
type Paragraph struct {
	Text report.Message
	// Small is true for a note in small print.
	Small bool
}

// Items are a list with bullets.
type Items []report.Message

// Facts are values with their labels, one below the other.
type Facts []Fact

// A Fact is left out if its value is empty.
type Fact struct {
	Label, Value report.Message
	// Large is true for what the page is about, such as a PIN.
	Large bool
}

// A Verdict is a result in a frame that catches the eye.
type Verdict struct {
	Text report.Message
	// Detail stands below the text, in normal print.
	Detail report.Message
	Tone   Tone
}

// A Tone colours a verdict or a row. The text must say the same, since most printers know no colour.
type Tone int

// The tones.
const (
	Neutral Tone = iota
	Good
	Doubtful
	Bad
)

// A Table takes the page's width, and repeats its header on every page. The
// columns get their widths from their texts, and short ones do not wrap.
type Table struct {
	Header []report.Message
	Rows   []Row
}

// A Row has a cell for each column of the header.
type Row struct {
	Cells []report.Message
	Tone  Tone
}

// A Signature is a line for place and date and one to sign on.
type Signature struct {
	// Name stands below the line, and may be empty.
	Name string
}

// A PageBreak starts a new page.
type PageBreak struct{}

// A NewLetter starts a new page with the letterhead and the title, as the first one has them.
// The page numbers begin again.
type NewLetter struct{}

// Plain returns a user's text or a number as a message that no wording changes.
func Plain(text string) report.Message { return report.Msg("%s", verbatim(text)) }

// verbatim is shown even if it looks like a key, as a checksum does.
type verbatim string

// Day returns a date in the form of the paper's language.
func Day(t time.Time) report.Message {
	return report.Msg("%04d-%02d-%02d", t.Year(), int(t.Month()), t.Day())
}

// Moment returns a date with the time of day and its zone.
func Moment(t time.Time) report.Message { return report.Msg("%s %s", Day(t), t.Format("15:04 MST")) }
