package report

import (
	"bufio"
	"encoding/json"
	"errors"
	"fmt"
	"io"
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
	return errors.New("use table, json or csv")
}

// A Row is one result. Its JSON form is that of encoding/json, and Cells are
// its values for a table or CSV, in the order of the header.
type Row interface{ Cells() []string }

// Write prints the rows. JSON is an array with one object a row.
func Write[R Row](w io.Writer, format Format, header []string, rows []R) error {
	if format == JSON {
		return WriteJSON(w, append([]R{}, rows...))
	}
	lines := [][]string{header}
	for _, row := range rows {
		lines = append(lines, row.Cells())
	}
	if format == CSV {
		return writeCSV(w, lines)
	}
	return writeTable(w, lines)
}

// WriteJSON prints one value as indented JSON.
func WriteJSON[T any](w io.Writer, value T) error { return writeJSON(w, value, "  ") }

func writeJSON[T any](w io.Writer, value T, indent string) error {
	var text strings.Builder
	encoder := json.NewEncoder(&text)
	encoder.SetEscapeHTML(false)
	encoder.SetIndent("", indent)
	if err := encoder.Encode(value); err != nil {
		return err
	}
	// The encoder leaves DEL, C1 and the bidirectional controls as they are. They
	// occur only in strings, where the escape means the same character.
	_, err := io.WriteString(w, escape(text.String(), "\n"))
	return err
}

func writeTable(w io.Writer, lines [][]string) error {
	widths := make([]int, len(lines[0]))
	for _, line := range lines {
		for i, cell := range line {
			widths[i] = max(widths[i], utf8.RuneCountInString(Printable(cell)))
		}
	}
	out := bufio.NewWriter(w)
	for _, line := range lines {
		var text strings.Builder
		for i, cell := range line {
			fmt.Fprintf(&text, "%-*s  ", widths[i], Printable(cell))
		}
		fmt.Fprintln(out, strings.TrimRight(text.String(), " "))
	}
	return out.Flush()
}
