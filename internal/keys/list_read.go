package keys

import (
	"bufio"
	"context"
	"os"
	"regexp"

	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/internal/sheet/table"
)

// Read reads a card image, or a text file, CSV file or workbook in one of three
// forms: one card a row as in keys.csv, one key a row, or the notation of
// gemSpec_TK_FD. The content decides. Rows that cannot be read are no error, but
// [Contents.Faults]; a file without any key is one, unless it is [Named].
func Read(ctx context.Context, source table.Source) (*Contents, error) {
	name, in := "standard input", source.Stdin
	if in == nil {
		in = os.Stdin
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
		name, in, reopens = source.Path, f, info.Mode().IsRegular() || info.IsDir()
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
		err = report.Errorf("%s: this is JSON; save the keys as CSV, as --format csv does", name)
	default:
		err = c.readBook(ctx, source)
	}
	switch {
	case err != nil:
		return nil, err
	case len(c.Entries) > 0 || c.Named != nil:
		return c, nil
	case c.wrong > 0:
		return nil, c.Faults()
	}
	return nil, report.Errorf("%s holds no key: a list has the columns of keys.csv, or the columns iccsn, key and value, "+
		"or lines such as iccsn = … and SK.CMS.AES128.ENC = …", name)
}

// How files begin, past white space and a byte order mark, in UTF-8 or UTF-16.
var (
	xmlStart  = regexp.MustCompile(`^[^!-~]*<`)
	jsonStart = regexp.MustCompile(`^[^!-~]*(\[[^!-~]*)?\{[^!-~]*"`)
)
