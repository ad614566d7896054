package sheet

import (
	"crypto/rand"
	"errors"
	"io"
	"os"
	"path/filepath"

	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/internal/sys/durable"
)

// maxFile bounds a table's file, in bytes.
const maxFile = 1 << 30

var errLargeFile error = report.Msg("the file is larger than %d GiB, which is the limit", maxFile>>30).Advise("split it into several files")

// input is content that can be read more than once.
type input struct {
	name    report.Message // for messages
	content *io.SectionReader
	close   func() error
}

func openInput(path string, stdin io.Reader) (*input, error) {
	if path == "-" {
		if stdin == nil {
			return nil, report.Msg("there is no standard input to read a table from").Advise("name a file")
		}
		return spool(report.Msg("standard input"), stdin)
	}
	f, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	name := report.Msg("%s", path)
	info, err := f.Stat()
	if err == nil && info.Mode().IsRegular() && info.Size() <= maxFile {
		return &input{name, io.NewSectionReader(f, 0, info.Size()), f.Close}, nil
	}
	defer func() { _ = f.Close() }()
	if err != nil {
		return nil, err
	}
	if info.IsDir() {
		return nil, report.Msg("%s: this is a folder", path).Advise("name an xlsx or CSV file")
	}
	if info.Mode().IsRegular() {
		return nil, report.Errorf("%s: %w", path, errLargeFile)
	}
	return spool(name, f)
}

// spool copies a pipe to a temporary file that only its owner can read.
func spool(name report.Message, r io.Reader) (*input, error) {
	f, err := durable.Open(filepath.Join(os.TempDir(), "tkpers-table-"+rand.Text()), os.O_RDWR|os.O_CREATE|os.O_EXCL, durable.Secret)
	if err != nil {
		return nil, report.Errorf("%s: %w", name, err)
	}
	// The table may hold keys. Where an open file can be removed, doing so now
	// leaves nothing behind however the program ends.
	discard := f.Close
	if os.Remove(f.Name()) != nil {
		discard = func() error { return errors.Join(f.Close(), os.Remove(f.Name())) }
	}
	size, err := io.Copy(f, io.LimitReader(r, maxFile+1))
	if size > maxFile {
		err = errLargeFile
	}
	if err != nil {
		return nil, errors.Join(report.Errorf("%s: %w", name, err), discard())
	}
	return &input{name, io.NewSectionReader(f, 0, size), discard}, nil
}
