package sheet

import (
	"strconv"
	"strings"

	"github.com/tkpers/tkpers/internal/report"
)

// The last column, counted from 0, and the last row of a worksheet.
const (
	LastColumn = maxColumns - 1
	LastRow    = maxRows
)

// ParseRange reads a reference such as B7 or B7:C9.
func ParseRange(name string) (Range, bool) { return parseRange(name) }

// PartKey gives the spellings of a part's name one form.
func PartKey(name string) string { return partKey(name) }

// Escape returns a text as it stands in a workbook's XML.
func Escape(text string) string { return string(appendEscaped(nil, text)) }

// Unescape decodes what is left of [Escape] once the XML is parsed.
func Unescape(text string) string { return unescape(text) }

// EmptySheet returns the content of a worksheet as a [Writer] begins it, without
// the header's cells. Its columns have the format with the given index.
func EmptySheet(columns []Column, format int, hints *report.Wording) (string, error) {
	w := Writer{Wording: hints}
	for i, c := range columns {
		if err := w.explainColumn(i, c.Help); err != nil {
			return "", err
		}
	}
	_, content, _ := strings.Cut(sheetStart(columns, strconv.Itoa(format), nil)+sheetEnd(len(columns), w.validations, nil), ">")
	return strings.TrimSuffix(content, "</worksheet>"), nil
}
