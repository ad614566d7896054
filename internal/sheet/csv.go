package sheet

import (
	"bufio"
	"bytes"
	"errors"
	"io"
	"strings"
	"unicode/utf8"

	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/internal/report/option"
)

// maxLine bounds a row of a CSV file, in bytes of UTF-8.
const maxLine = 1 << 20

var (
	errQuote    error = report.Msg("a quotation mark is stray or missing").Advise(`write a cell that contains one as "Haus ""Sonne"""`)
	errLongLine error = report.Msg("the row is longer than %d MiB, which is the limit", maxLine>>20).Advise("look for a quotation mark that is never closed")
	errWideLine       = report.Errorf("the row has more than %d columns, which is the limit", maxColumns)
)

// csvFile is a table in text, quoted as in RFC 4180. It is not read with
// encoding/csv, which bounds no row, knows no CR as a line's end, and either
// refuses ="007" or lets an open quote swallow the rest of the file.
type csvFile struct {
	content   *io.SectionReader // after the byte order mark
	encoding  Encoding
	skip      int64 // the length of the sep= line, decoded
	separator byte
	assumed   report.Message
}

func openCSV(content *io.SectionReader, head []byte, o Options) (*csvFile, error) {
	e, mark := evidentEncoding(head, o.Encoding)
	f := &csvFile{content: io.NewSectionReader(content, int64(mark), content.Size()-int64(mark)), encoding: e}
	text, err := f.head()
	if err != nil {
		return nil, err
	}
	if err := checkText(text, content.Size()); err != nil {
		return nil, err
	}
	if e == detect {
		s, err := surveyOf(f.text())
		if err != nil {
			return nil, err
		}
		if f.encoding, f.assumed, err = s.encoding(); err != nil {
			return nil, err
		}
		if text, err = f.head(); err != nil {
			return nil, err
		}
	}
	if m := sepLine.FindSubmatch(text); m != nil {
		f.skip, f.separator = int64(len(m[0])), m[1][0]
	} else {
		f.separator = findSeparator(text, o.IsName)
	}
	return f, nil
}

func (f *csvFile) text() io.Reader {
	return f.encoding.decode(io.NewSectionReader(f.content, 0, f.content.Size()))
}

func (f *csvFile) head() ([]byte, error) { return io.ReadAll(io.LimitReader(f.text(), headSize)) }

func (f *csvFile) warning() report.Message { return f.assumed }

func (*csvFile) sheets() []string { return []string{""} }

func (f *csvFile) read(_ string, yield func(Row) bool) error {
	text := f.text()
	if _, err := io.CopyN(io.Discard, text, f.skip); err != nil {
		return err
	}
	return scanRows(text, f.separator, yield)
}

// scanRows passes the rows that are not empty to yield until that returns false.
func scanRows(text io.Reader, separator byte, yield func(Row) bool) error {
	lines := bufio.NewScanner(text)
	lines.Buffer(make([]byte, headSize), maxLine)
	lines.Split(splitRows(separator))
	number := 1
	for ; lines.Scan(); number++ {
		if line := lines.Bytes(); len(line) == 0 || string(line) == endOfFile {
			continue
		}
		line := lines.Text()
		row, err := parseRow(number, line, separator)
		if err != nil {
			return report.Errorf("row %d: %w", number, err)
		}
		if !utf8.ValidString(line) {
			return notUTF8(row)
		}
		if len(row.Cells) > 0 && !yield(row) {
			return nil
		}
	}
	if errors.Is(lines.Err(), bufio.ErrTooLong) {
		return report.Errorf("row %d: %w", number, errLongLine)
	}
	return lines.Err()
}

// endOfFile is the Ctrl-Z with which DOS programs end a text.
const endOfFile = "\x1A"

// splitRows splits at each LF, CRLF or CR outside a quoted cell.
func splitRows(separator byte) bufio.SplitFunc {
	return func(data []byte, atEOF bool) (int, []byte, error) {
		end := rowEnd(data, separator)
		switch {
		case end < 0 && atEOF && len(data) > 0:
			return len(data), data, nil
		case end < 0, data[end] == '\r' && end+1 == len(data) && !atEOF:
			return 0, nil, nil
		case bytes.HasPrefix(data[end:], []byte("\r\n")):
			return end + 2, data[:end], nil
		}
		return end + 1, data[:end], nil
	}
}

// rowEnd returns the index of the line break that ends the first row, or -1.
func rowEnd(data []byte, separator byte) int {
	// A quote opens at a cell's start, and again right after one that closed.
	mayOpen := true
	for i := 0; i < len(data); i++ {
		switch c := data[i]; {
		case c == separator:
			mayOpen = true
		case c > '"':
			mayOpen = false
		case c == '\n', c == '\r':
			return i
		case c == '"' && mayOpen:
			length := bytes.IndexByte(data[i+1:], '"')
			if length < 0 {
				return -1
			}
			i += length + 1
		case c != ' ':
			mayOpen = false
		}
	}
	return -1
}

// parseRow splits a row into cells, which share its memory.
func parseRow(number int, line string, separator byte) (Row, error) {
	row := Row{Number: number, Cells: make([]Cell, 0, min(strings.Count(line, string(separator))+1, maxColumns))}
	quotes := strings.Contains(line, `"`)
	for column := 0; line != ""; column++ {
		end := strings.IndexByte(line, separator)
		if end < 0 {
			end = len(line)
		}
		text, rest := line[:end], line[end:]
		if quotes {
			var ok bool
			if inner, quoted := strings.CutPrefix(strings.TrimLeft(text, " "), `"`); quoted {
				text, rest, ok = unquote(line[end-len(inner):], separator)
			} else {
				ok = strings.Count(text, `"`)%2 == 0
			}
			if !ok {
				return Row{}, errQuote
			}
		}
		if column >= maxColumns && text != "" {
			return Row{}, errWideLine
		}
		row.set(column, textCell(text))
		line = rest[min(1, len(rest)):]
	}
	return row, nil
}

var quoted = strings.NewReplacer(`""`, `"`, "\r\n", "\n", "\r", "\n")

// unquote reads a cell from after its opening quote. The rest is empty or begins with the separator.
func unquote(s string, separator byte) (text, rest string, ok bool) {
	for end := 0; ; end += len(`""`) {
		length := strings.IndexByte(s[end:], '"')
		if length < 0 {
			return "", "", false
		}
		end += length
		text, rest = s[:end], s[end+1:]
		if !strings.HasPrefix(rest, `"`) {
			break
		}
	}
	if strings.ContainsAny(text, "\"\r") {
		text = quoted.Replace(text)
	}
	if separator != ' ' {
		rest = strings.TrimLeft(rest, " ")
	}
	return text, rest, rest == "" || rest[0] == separator
}

func notUTF8(row Row) error {
	column := 0
	for column < len(row.Cells) && utf8.ValidString(row.Cells[column].Text) {
		column++
	}
	return report.Msg("cell %s: %q is not UTF-8, although the file is read as UTF-8", cellName(column, row.Number), row.Cell(column).Text).
		Advise("type it again, or name the file's encoding with %v", option.Encoding)
}
