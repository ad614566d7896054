package sheet

import (
	"bufio"
	"bytes"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"strings"
	"unicode/utf8"
)

const byteOrderMark = "\uFEFF"

// separators are in the order that decides a tie: the rarer in text, the earlier.
const separators = "\t;,"

// csvFile is a table in UTF-8, quoted as in RFC 4180.
type csvFile struct {
	content   *io.SectionReader
	start     int64 // after the byte order mark
	separator rune
}

func openCSV(content *io.SectionReader, head []byte) *csvFile {
	text := bytes.TrimPrefix(head, []byte(byteOrderMark))
	return &csvFile{content, int64(len(head) - len(text)), findSeparator(text)}
}

// findSeparator returns the separator that the first row has most of, outside
// quotes. A single column gets the tab, so that its commas stay text.
func findSeparator(text []byte) rune {
	var counts [len(separators)]int
	best, quoted := 0, false
	for _, c := range bytes.TrimLeft(text, " \r\n") {
		if c == '"' {
			quoted = !quoted
		}
		if quoted {
			continue
		}
		if c == '\r' || c == '\n' {
			break
		}
		if i := strings.IndexByte(separators, c); i >= 0 {
			counts[i]++
		}
	}
	for i, n := range counts {
		if n > counts[best] {
			best = i
		}
	}
	return rune(separators[best])
}

func (*csvFile) sheets() []string { return []string{""} }

func (f *csvFile) read(_ string, yield func(Row) bool) error {
	text := io.NewSectionReader(f.content, f.start, f.content.Size()-f.start)
	r := csv.NewReader(lineFeeds{bufio.NewReader(text)})
	r.Comma = f.separator
	r.FieldsPerRecord = -1
	r.ReuseRecord = true
	inner := 0 // line breaks inside cells so far, which begin no row
	for {
		fields, err := r.Read()
		if errors.Is(err, io.EOF) {
			return nil
		}
		if syntax, ok := errors.AsType[*csv.ParseError](err); ok {
			return fmt.Errorf(`row %d: a quotation mark is stray or missing; write a cell that contains one as "Haus ""Sonne"""`,
				syntax.StartLine-inner)
		}
		if err != nil {
			return err
		}
		line, _ := r.FieldPos(0)
		row, err := csvRow(line-inner, fields)
		if err != nil || !yield(row) {
			return err
		}
		for _, c := range row.Cells {
			inner += strings.Count(c.Text, "\n")
		}
	}
}

func csvRow(number int, fields []string) (Row, error) {
	row := Row{Number: number, Cells: make([]Cell, 0, len(fields))}
	for column, field := range fields {
		if !utf8.ValidString(field) {
			return Row{}, fmt.Errorf("cell %s: %q is not UTF-8; open the table in a spreadsheet and %s",
				cellName(column, number), field, saveAs)
		}
		row.set(column, textCell(field))
	}
	return row, nil
}

// lineFeeds turns each CR that no LF follows into an LF, because encoding/csv
// would take a file with such line ends for one long row.
type lineFeeds struct{ r *bufio.Reader }

func (l lineFeeds) Read(p []byte) (int, error) {
	n, err := l.r.Read(p)
	for i, c := range p[:n] {
		if c != '\r' {
			continue
		}
		next := p[i+1 : n]
		if len(next) == 0 && err == nil {
			next, err = l.r.Peek(1)
		}
		if len(next) == 0 || next[0] != '\n' {
			p[i] = '\n'
		}
	}
	return n, err
}
