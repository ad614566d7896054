package sheet

import (
	"bytes"
	"io"
	"slices"

	"github.com/richardlehane/mscfb"

	"github.com/tkpers/tkpers/internal/codec/textfile"
	"github.com/tkpers/tkpers/internal/report"
)

// saveAs ends the message about a file that a spreadsheet can convert.
const saveAs report.Phrase = `save it as "Excel Workbook (.xlsx)" or "CSV UTF-8"`

// headSize is how much of a file is looked at to tell its kind and separator.
const headSize = 64 << 10

// zipMagic begins a workbook.
const zipMagic = "PK\x03\x04"

func openFormat(content *io.SectionReader, o Options) (format, error) {
	head, err := io.ReadAll(io.NewSectionReader(content, 0, headSize))
	switch {
	case err != nil:
		return nil, err
	case bytes.HasPrefix(head, []byte(zipMagic)):
		return openWorkbook(content)
	case bytes.HasPrefix(head, []byte("\xD0\xCF\x11\xE0")):
		return nil, compoundKind(content)
	}
	return openCSV(content, head, o)
}

// compoundKind tells apart the two things that Excel saves as a compound file.
func compoundKind(content io.ReaderAt) error {
	encrypted := func(f *mscfb.File) bool { return f.Name == "EncryptedPackage" }
	if doc, err := mscfb.New(content); err == nil && slices.ContainsFunc(doc.File, encrypted) {
		return report.Msg("this is a workbook with a password").Advise("open it, remove the password (in Excel: File, Info, Protect Workbook) and %s", saveAs)
	}
	return wrongKind("an old Excel workbook (.xls)")
}

// foreign lists how the files begin that people mistake for a table in text.
var foreign = []struct {
	magic string
	what  report.Phrase
}{
	{"%PDF-", "a PDF document"},
	{"<", "an XML or HTML document"},
	{`{\rtf`, "an RTF document"},
	{"\x1F\x8B", "a gzip archive"},
}

// checkText refuses a file whose decoded head is not that of a table.
func checkText(head []byte, fileSize int64) error {
	head = bytes.TrimSpace(head)
	if len(head) == 0 && fileSize <= headSize {
		return report.Msg("the file is empty").Advise("fill in the table and %s", saveAs)
	}
	if bytes.HasPrefix(head, []byte(zipMagic)) {
		return textfile.ErrMangled // a workbook in UTF-16
	}
	for _, f := range foreign {
		if bytes.HasPrefix(head, []byte(f.magic)) {
			return wrongKind(f.what)
		}
	}
	if bytes.IndexByte(head, 0) >= 0 {
		return wrongKind("binary data, or text in an encoding such as UTF-32")
	}
	return nil
}

func wrongKind(what report.Phrase) error {
	return report.Msg("this is %s", what).Advise("open the table in a spreadsheet and %s", saveAs)
}
