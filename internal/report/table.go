package report

import (
	"bufio"
	"bytes"
	"cmp"
	"encoding/csv"
	"encoding/json"
	"fmt"
	"io"
	"iter"
	"strings"
	"unicode/utf8"
)

// Format is the value of --format. It is a [github.com/spf13/pflag.Value].
type Format string

// The formats.
const (
	Table Format = "table"
	JSON  Format = "json"
	CSV   Format = "csv"
)

func (f *Format) String() string { return string(*f) }

// Type names the values in a command's help.
func (f *Format) Type() string { return "table|json|csv" }

// Set reads a format's name.
func (f *Format) Set(s string) error {
	switch format := Format(s); format {
	case Table, JSON, CSV:
		*f = format
		return nil
	}
	return Errorf("use table, json or csv")
}

// A Row is one result. Its JSON form is that of encoding/json, and Cells are
// its values for a table or CSV, in the order of the header.
type Row interface{ Cells() []string }

// Write prints the rows. JSON is an array with one object a row.
func Write[R Row](w io.Writer, format Format, header []string, rows []R) error {
	return WriteEach(w, format, header, Each(rows))
}

// Each returns items as a sequence that cannot fail.
func Each[T any](items []T) iter.Seq2[T, error] {
	return func(yield func(T, error) bool) {
		for _, item := range items {
			if !yield(item, nil) {
				return
			}
		}
	}
}

// WriteEach is [Write] for rows that are not held in memory. A table goes
// through them twice, first for the widths of its columns.
func WriteEach[R Row](w io.Writer, format Format, header []string, rows iter.Seq2[R, error]) error {
	out := bufio.NewWriterSize(w, 64<<10)
	var err error
	switch format {
	case JSON:
		err = writeArray(out, rows)
	case CSV:
		lines := csv.NewWriter(out)
		err = eachLine(header, rows, func(cells []string) error { return lines.Write(csvCells(cells)) })
		lines.Flush()
	default:
		err = writeTable(out, header, rows)
	}
	return cmp.Or(err, out.Flush())
}

// eachLine passes the header and then the cells of each row to take.
func eachLine[R Row](header []string, rows iter.Seq2[R, error], take func([]string) error) error {
	if err := take(header); err != nil {
		return err
	}
	for row, err := range rows {
		if err == nil {
			err = take(row.Cells())
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// WriteJSON prints one value as indented JSON.
func WriteJSON[T any](w io.Writer, value T) error { return writeJSON(w, value, jsonIndent) }

const jsonIndent = "  "

func writeJSON[T any](w io.Writer, value T, indent string) error {
	text, err := newJSONEncoder("", indent).encode(value)
	if err == nil {
		_, err = fmt.Fprintln(w, text)
	}
	return err
}

func writeArray[R Row](w io.Writer, rows iter.Seq2[R, error]) error {
	encoder := newJSONEncoder(jsonIndent, jsonIndent)
	before, end := "[\n", "[]\n"
	for row, err := range rows {
		if err != nil {
			return err
		}
		text, err := encoder.encode(row)
		if err != nil {
			return err
		}
		if _, err := fmt.Fprint(w, before, jsonIndent, text); err != nil {
			return err
		}
		before, end = ",\n", "\n]\n"
	}
	_, err := io.WriteString(w, end)
	return err
}

// A jsonEncoder reuses its buffers from one value to the next.
type jsonEncoder struct {
	text    bytes.Buffer
	encoder *json.Encoder
}

func newJSONEncoder(prefix, indent string) *jsonEncoder {
	e := new(jsonEncoder)
	e.encoder = json.NewEncoder(&e.text)
	e.encoder.SetEscapeHTML(false)
	e.encoder.SetIndent(prefix, indent)
	return e
}

func (e *jsonEncoder) encode(value any) (string, error) {
	e.text.Reset()
	err := e.encoder.Encode(value)
	// The encoder leaves DEL, C1 and the bidirectional controls as they are. They
	// occur only in strings, where the escape means the same character.
	return escape(strings.TrimSuffix(e.text.String(), "\n"), "\n"), err
}

func writeTable[R Row](w io.Writer, header []string, rows iter.Seq2[R, error]) error {
	widths := make([]int, len(header))
	err := eachLine(header, rows, func(cells []string) error {
		for i, cell := range cells {
			widths[i] = max(widths[i], utf8.RuneCountInString(Printable(cell)))
		}
		return nil
	})
	if err != nil {
		return err
	}
	var line []byte
	return eachLine(header, rows, func(cells []string) error {
		line = line[:0]
		for i, cell := range cells {
			line = fmt.Appendf(line, "%-*s  ", widths[i], Printable(cell))
		}
		_, err := w.Write(append(bytes.TrimRight(line, " "), '\n'))
		return err
	})
}
