// Package trace logs the commands and answers of cards with their meaning, and
// without keys or PINs.
package trace

import (
	"errors"
	"fmt"
	"os"
	"sync"
	"time"

	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/internal/report/option"
	"github.com/tkpers/tkpers/internal/sys/durable"
)

// heading is the first line of a trace.
const heading = "# tkpers trace, format 1\n"

// File is an open trace. Any number of cards may share it, and several Files may
// append to the same path. A nil File logs nothing.
type File struct {
	mu  sync.Mutex
	out *os.File
	err error // the first failure to write, which does not interrupt a card
}

// Open continues the trace at path, or begins it. For an empty path it returns nil.
func Open(path string) (*File, error) {
	if path == "" {
		return nil, nil //nolint:nilnil // the File that logs nothing
	}
	out, err := durable.Open(path, os.O_WRONLY|os.O_CREATE|os.O_APPEND, durable.Secret)
	if err != nil {
		return nil, report.Errorf("%s: %w", option.Trace, err)
	}
	if err := prepare(out); err != nil {
		return nil, errors.Join(report.Errorf("%s: %w", option.Trace, err), out.Close())
	}
	return &File{out: out}, nil
}

// beginning keeps two cards from both finding the file empty.
var beginning sync.Mutex

// prepare makes sure that a file is a trace, which only its owner can read.
func prepare(out *os.File) error {
	beginning.Lock()
	defer beginning.Unlock()
	info, err := out.Stat()
	if err != nil || !info.Mode().IsRegular() {
		return err
	}
	if info.Size() == 0 {
		_, err = out.WriteString(heading)
	} else if !hasHeading(out.Name()) {
		return report.Msg("%s exists, and there is no trace heading of format 1 in it", out.Name()).Advise("name another file")
	}
	return errors.Join(err, durable.MakeSecret(out.Name()))
}

func hasHeading(path string) bool {
	in, err := os.Open(path)
	if err != nil {
		return false
	}
	defer in.Close()
	start := make([]byte, len(heading))
	_, err = in.ReadAt(start, 0)
	return err == nil && string(start) == heading
}

// line writes one line at once, so that a trace is whole up to a crash.
func (f *File) line(text string) {
	f.mu.Lock()
	defer f.mu.Unlock()
	if f.err == nil {
		_, f.err = fmt.Fprintln(f.out, time.Now().UTC().Format("2006-01-02T15:04:05.000Z"), text)
	}
}

// Close closes the trace, and reports whether it lacks lines.
func (f *File) Close() error {
	if f == nil {
		return nil
	}
	if err := errors.Join(f.err, f.out.Close()); err != nil {
		return report.Errorf("the trace is incomplete: %w", err)
	}
	return nil
}
