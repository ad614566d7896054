package keys

import (
	"bufio"
	"cmp"
	"context"
	"os"
	"regexp"

	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/internal/sheet/table"
)

// SaveAsCSV is the advice for keys in JSON.
const SaveAsCSV = "save the keys as CSV"

// Read reads a card image, or a text file, CSV file or workbook in one of three
// forms: one card a row as in keys.csv, one key a row, or the notation of
// gemSpec_TK_FD. The content decides. Rows that cannot be read are left to
// [Contents.Faults]. A file without any key is an error, unless it is [Named].
// The caller closes the contents.
func Read(ctx context.Context, source table.Source) (*Contents, error) {
	name, in := report.Msg("standard input"), source.Stdin
	if source.Path == "-" && in == nil {
		return nil, report.Msg("there is no standard input to read keys from").Advise("name a file")
	}
	reopens := false
	if source.Path != "-" {
		f, err := os.Open(source.Path)
		if err != nil {
			return nil, err
		}
		defer func() { _ = f.Close() }()
		info, err := f.Stat()
		if err != nil {
			return nil, err
		}
		name, in, reopens = report.Msg("%s", source.Path), f, info.Mode().IsRegular() || info.IsDir()
	}
	buffered := bufio.NewReader(in)
	if !reopens {
		source.Path, source.Stdin = "-", buffered
	}

	c := &Contents{File: name}
	var err error
	switch head, _ := buffered.Peek(buffered.Size()); { // the next read meets an error again
	case xmlStart.Match(head):
		err = c.readImage(buffered)
	case jsonStart.Match(head):
		err = report.Msg("%s: this is JSON", name).Advise(SaveAsCSV)
	default:
		err = c.readBook(ctx, source)
	}
	if err == nil && c.Count == 0 && c.Named == nil {
		err = cmp.Or[error](c.Faults(), report.Msg("%s holds no key", name).Advise(
			"a list has the columns of keys.csv, or the columns iccsn, key and value, or lines such as iccsn = … and SK.CMS.AES128.ENC = …"))
	}
	if err != nil {
		_ = c.Close() // it was only read
		return nil, err
	}
	return c, nil
}

// How files begin, past white space and a byte order mark, in UTF-8 or UTF-16.
var (
	xmlStart  = regexp.MustCompile(`^[^!-~]*<`)
	jsonStart = regexp.MustCompile(`^[^!-~]*(\[[^!-~]*)?\{[^!-~]*"`)
)
