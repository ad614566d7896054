package sheet

import (
	"bytes"
	"strconv"
	"strings"

	"github.com/tkpers/tkpers/internal/report"
)

// storedCell is a <c> element as the file has it.
type storedCell struct {
	typ, style []byte
	value      []byte
	hasValue   bool // there is a <v>, if only an empty one
	inline     bool // value is the finished text of an <is>
	formula    bool
}

// interpret gives a cell its meaning, by its type (ECMA-376 Part 1, ST_CellType).
func (w *workbook) interpret(c *storedCell) (Cell, error) {
	typ, value := string(c.typ), bytes.TrimSpace(c.value)
	numeric := typ == "" || typ == "n"
	switch {
	case c.inline:
		return textCell(string(c.value)), nil
	case c.hasValue && (typ == "str" || typ == "inlineStr"):
		return textCell(unescape(string(c.value))), nil
	case c.formula && (len(value) == 0 || numeric && string(value) == "0" && w.uncalculated):
		return uncalculated.cell(""), nil
	case typ == "e":
		return errorValue.cell(string(value)), nil
	case len(value) == 0:
		return Cell{}, nil
	case numeric:
		return w.numberCell(string(value), c.style)
	case typ == "s":
		s, err := w.strings.at(value)
		return textCell(s), err
	case typ == "d":
		return isoDateCell(string(value)), nil
	case typ == "b":
		b, err := strconv.ParseBool(string(value))
		return Cell{Bool, strings.ToUpper(strconv.FormatBool(b))}, err
	}
	return Cell{}, report.Errorf("unknown type %.20q", c.typ)
}

func (w *workbook) numberCell(value string, style []byte) (Cell, error) {
	n, err := strconv.ParseFloat(value, 64)
	if err != nil || strings.Trim(value, "0123456789+-.eE") != "" {
		return Cell{}, report.Errorf("%.40q is not a number", value)
	}
	switch shown := w.display(style); {
	case shown == asNumber || n >= endOfDays:
		// No spreadsheet shows so large a number as a date: it is an IK or a
		// 19250403, typed into a column of dates.
		return Cell{Number, plainDecimal(value, n)}, nil
	case shown == asTime:
		return timeValue.cell(""), nil
	}
	return serialDateCell(n, w.date1904), nil
}

// display returns how a style shows numbers. A cell that names none has the first,
// and spreadsheets show a plain number for a style that is missing.
func (w *workbook) display(style []byte) display {
	i := 0
	if len(style) > 0 {
		i, _ = strconv.Atoi(string(style))
	}
	if i < 0 || i >= len(w.styles) {
		return asNumber
	}
	return w.styles[i]
}

// shownDigits is how many significant digits of a number a spreadsheet shows.
const shownDigits = 15

// plainDecimal writes n with no exponent, and without the noise that calculation
// leaves behind the digits that are shown. A whole number that is stored in
// digits stays as it is, even where a float64 could not hold them all.
func plainDecimal(stored string, n float64) string {
	if stored[0] != '0' && strings.Trim(stored, "0123456789") == "" {
		return stored
	}
	if shown, err := strconv.ParseFloat(strconv.FormatFloat(n, 'e', shownDigits-1, 64), 64); err == nil {
		n = shown
	}
	return strconv.FormatFloat(n, 'f', -1, 64)
}

// parseIndex reads an index into a list of some length.
func parseIndex(index []byte, length int, what report.Phrase) (int, error) {
	i, err := strconv.Atoi(string(index))
	if err != nil || i < 0 || i >= length {
		return 0, report.Errorf("there is no %s %.20q", what, index)
	}
	return i, nil
}
