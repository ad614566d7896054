package sheet

import (
	"fmt"
	"strconv"
	"strings"
)

// storedCell is a <c> element as the file has it.
type storedCell struct {
	typ, style string
	value      string
	hasValue   bool // there is a <v>, if only an empty one
	inline     bool // value is the finished text of an <is>
	formula    bool
}

// interpret gives a cell its meaning, by its type (ECMA-376 Part 1, ST_CellType).
func (w *workbook) interpret(c storedCell) (Cell, error) {
	value := strings.TrimSpace(c.value)
	numeric := c.typ == "" || c.typ == "n"
	switch {
	case c.inline:
		return textCell(c.value), nil
	case c.hasValue && (c.typ == "str" || c.typ == "inlineStr"):
		return textCell(unescape(c.value)), nil
	case c.formula && (value == "" || numeric && value == "0" && w.uncalculated):
		return Cell{Broken, "the formula has no stored value; recalculate the workbook in a spreadsheet and save it"}, nil
	case c.typ == "e":
		return Cell{Broken, strings.TrimSpace("the cell holds the error "+value) + "; correct its formula or type the value"}, nil
	case value == "":
		return Cell{}, nil
	case numeric:
		return w.numberCell(value, c.style)
	case c.typ == "s":
		s, err := lookUp(w.strings, value, "shared string")
		return textCell(s), err
	case c.typ == "d":
		return isoDateCell(value), nil
	case c.typ == "b":
		b, err := strconv.ParseBool(value)
		return Cell{Bool, strings.ToUpper(strconv.FormatBool(b))}, err
	}
	return Cell{}, fmt.Errorf("unknown type %q", c.typ)
}

func (w *workbook) numberCell(value, style string) (Cell, error) {
	n, err := strconv.ParseFloat(value, 64)
	if err != nil || strings.Trim(value, "0123456789+-.eE") != "" {
		return Cell{}, fmt.Errorf("%q is not a number", value)
	}
	shown, err := w.display(style)
	switch {
	case err != nil:
		return Cell{}, err
	case shown == asNumber || n >= endOfDays:
		// No spreadsheet shows so large a number as a date: it is an IK or a
		// 19250403, typed into a column of dates.
		return Cell{Number, plainDecimal(value, n)}, nil
	case shown == asTime:
		return Cell{Broken, notADate}, nil
	}
	return serialDateCell(n, w.date1904), nil
}

// display returns how a style shows numbers. A cell that names none has the first.
func (w *workbook) display(style string) (display, error) {
	if style != "" && style != "0" {
		return lookUp(w.styles, style, "style")
	}
	if len(w.styles) == 0 {
		return asNumber, nil
	}
	return w.styles[0], nil
}

// plainDecimal writes n with no exponent. Stored digits stay as they are, even
// where a float64 could not hold them all.
func plainDecimal(stored string, n float64) string {
	if stored[0] != '0' && strings.Trim(stored, "0123456789") == "" {
		return stored
	}
	return strconv.FormatFloat(n, 'f', -1, 64)
}

func lookUp[T any](list []T, index, what string) (T, error) {
	i, err := strconv.Atoi(index)
	if err != nil || i < 0 || i >= len(list) {
		var none T
		return none, fmt.Errorf("there is no %s %q", what, index)
	}
	return list[i], nil
}
