package report

import (
	"fmt"
	"io"
)

// An Item is a result that is shown as soon as it is known. String is its line for people.
type Item interface {
	Row
	fmt.Stringer
}

// Stream prints items one a line, also as JSON.
type Stream struct {
	w      io.Writer
	format Format
	header []string // nil once it is printed
	err    error
}

// NewStream starts a stream. CSV gets the header with its first item.
func NewStream(w io.Writer, format Format, header []string) *Stream {
	return &Stream{w: w, format: format, header: header}
}

// Add prints an item, unless printing has failed before.
func (s *Stream) Add(item Item) {
	switch {
	case s.err != nil:
	case s.format == JSON:
		s.err = writeJSON(s.w, item, "")
	case s.format == CSV:
		lines := [][]string{item.Cells()}
		if s.header != nil {
			lines, s.header = [][]string{s.header, lines[0]}, nil
		}
		s.err = writeCSV(s.w, lines)
	default:
		_, s.err = fmt.Fprintln(s.w, Printable(item.String()))
	}
}

// Err returns the first error of printing.
func (s *Stream) Err() error { return s.err }
