package sheet

import (
	"archive/zip"
	"bufio"
	"io"
	"slices"
	"strconv"
	"strings"
	"time"
	"unicode/utf16"
	"unicode/utf8"

	"github.com/klauspost/compress/flate"

	"github.com/tkpers/tkpers/internal/report"
)

// Excel's limits, in UTF-16 code units.
const (
	maxCellLength = 32767
	maxNameLength = 31
)

// Column describes a column of a sheet to be written.
type Column struct {
	Header string
	// Width is in characters. Zero fits the header.
	Width float64
	// Required gives the header a colour.
	Required bool
	Help
}

func (c Column) width() float64 {
	if c.Width > 0 {
		return c.Width
	}
	return float64(max(utf8.RuneCountInString(c.Header), 8) + 3)
}

// Writer streams an xlsx workbook in constant memory. Every cell is text, and so
// is the format of its column, so that no spreadsheet turns what is there or is
// typed later into a number, date or formula. The same calls give the same bytes.
//
// After an error every call returns that error, and the output is of no use.
type Writer struct {
	// Wording is that of the hints, and of the question about a value that a list does not have.
	Wording *report.Wording

	zip     *zip.Writer
	part    *bufio.Writer
	sheets  []tab
	columns []string // the letters of the open sheet's columns
	rows    int      // of the open sheet
	// validations are the open sheet's, which follow its rows.
	validations []string
	line        []byte
	err         error
}

// NewWriter returns a Writer that writes to w.
func NewWriter(w io.Writer) *Writer {
	z := zip.NewWriter(w)
	z.RegisterCompressor(zip.Deflate, func(w io.Writer) (io.WriteCloser, error) {
		return flate.NewWriter(w, flate.BestSpeed)
	})
	return &Writer{zip: z, part: bufio.NewWriterSize(nil, 64<<10)}
}

// Sheet ends the open sheet and begins another, with a bold and frozen header row.
func (w *Writer) Sheet(name string, columns []Column) error {
	if w.err == nil {
		w.err = w.beginSheet(name, columns, nil)
	}
	return w.err
}

// Row adds a row to the open sheet. It may have fewer cells than the sheet has
// columns. The slice is not kept.
func (w *Writer) Row(cells []string) error {
	if w.err == nil {
		w.err = w.writeRow(cells, nil)
	}
	return w.err
}

// Close completes the workbook. It does not close the underlying writer.
func (w *Writer) Close() error {
	if w.err != nil {
		return w.err
	}
	if w.err = w.finish(); w.err != nil {
		return w.err
	}
	w.err = report.Errorf("the workbook is closed")
	return nil
}

func (w *Writer) beginSheet(name string, columns []Column, page *Page) error {
	switch {
	case !validSheetName(name):
		return report.Errorf("%q cannot be the name of a sheet", name)
	case slices.ContainsFunc(w.sheets, func(t tab) bool { return strings.EqualFold(t.name, name) }):
		return report.Errorf("there is a sheet %q already", name)
	case len(columns) == 0 || len(columns) > maxColumns:
		return report.Errorf("sheet %q: %d columns, but a sheet has 1 to %d", name, len(columns), maxColumns)
	}
	if err := w.endSheet(); err != nil {
		return err
	}
	w.sheets = append(w.sheets, tab{name, columns, page})
	w.columns, w.rows, w.validations = nil, 0, nil
	var headers, styles []string
	for i, c := range columns {
		w.columns = append(w.columns, ColumnName(i))
		headers, styles = append(headers, c.Header), append(styles, headerStyle)
		if c.Required {
			styles[i] = requiredStyle
		}
		if err := w.explainColumn(i, c.Help); err != nil {
			return err
		}
	}
	if err := w.beginPart(part{"xl/" + sheetPart(len(w.sheets)), sheetStart(columns, page.cellStyle(), page)}); err != nil {
		return err
	}
	return w.writeRow(headers, styles)
}

func validSheetName(name string) bool {
	return name != "" && utf8.ValidString(name) && fits(name, maxNameLength) &&
		!strings.ContainsAny(name, `:\/?*[]`) && strings.Trim(name, "'") == name
}

// fits reports whether s has at most limit UTF-16 code units.
func fits(s string, limit int) bool {
	return len(s) <= limit || len(utf16.Encode([]rune(s))) <= limit
}

// writeRow takes a style for each cell, or nil for plain text.
func (w *Writer) writeRow(cells, styles []string) error {
	if len(w.sheets) == 0 {
		return report.Errorf("a row needs a sheet")
	}
	open := w.sheets[len(w.sheets)-1]
	w.rows++
	if err := w.checkRow(cells); err != nil {
		return report.Errorf("sheet %q: %w", open.name, err)
	}
	number := strconv.Itoa(w.rows)
	line := appendAll(w.line[:0], `<row r="`, number, `"`, open.heightXML(cells), `>`)
	for i, text := range cells {
		if text == "" {
			continue
		}
		style := open.page.cellStyle()
		if styles != nil {
			style = styles[i]
		}
		line = appendAll(line, `<c r="`, w.columns[i], number, `" s="`, style, `" t="inlineStr"><is><t`)
		if text[0] <= ' ' || text[len(text)-1] <= ' ' || strings.Contains(text, "\n") {
			line = append(line, ` xml:space="preserve"`...)
		}
		line = append(appendEscaped(append(line, '>'), text), `</t></is></c>`...)
	}
	line = append(line, `</row>`...)
	w.line = line // for the next row to reuse
	_, err := w.part.Write(line)
	return err
}

func appendAll(dst []byte, pieces ...string) []byte {
	for _, p := range pieces {
		dst = append(dst, p...)
	}
	return dst
}

func (w *Writer) checkRow(cells []string) error {
	if w.rows > maxRows {
		return report.Errorf("a sheet has at most %d rows", maxRows)
	}
	if len(cells) > len(w.columns) {
		return report.Errorf("row %d has %d cells for %d columns", w.rows, len(cells), len(w.columns))
	}
	for i, text := range cells {
		if !utf8.ValidString(text) {
			return report.Errorf("cell %s: %q is not UTF-8", cellName(i, w.rows), text)
		}
		if !fits(text, maxCellLength) {
			return report.Errorf("cell %s: a cell holds at most %d characters", cellName(i, w.rows), maxCellLength)
		}
	}
	return nil
}

func (w *Writer) endSheet() error {
	if len(w.sheets) == 0 {
		return nil
	}
	_, err := w.part.WriteString(sheetEnd(len(w.columns), w.validations, w.sheets[len(w.sheets)-1].page))
	return err
}

// beginPart ends the open part and begins the next with what there is of it.
func (w *Writer) beginPart(p part) error {
	if err := w.part.Flush(); err != nil {
		return err
	}
	earliest := time.Date(1980, time.January, 1, 0, 0, 0, 0, time.UTC) // that zip can state
	out, err := w.zip.CreateHeader(&zip.FileHeader{Name: p.name, Method: zip.Deflate, Modified: earliest})
	if err != nil {
		return err
	}
	w.part.Reset(out)
	_, err = w.part.WriteString(declaration + p.xml)
	return err
}

func (w *Writer) finish() error {
	if len(w.sheets) == 0 {
		return report.Errorf("a workbook needs a sheet")
	}
	if err := w.endSheet(); err != nil {
		return err
	}
	for _, p := range frameParts(w.sheets) {
		if err := w.beginPart(p); err != nil {
			return err
		}
	}
	if err := w.part.Flush(); err != nil {
		return err
	}
	return w.zip.Close()
}
