package table

import (
	"regexp"
	"strconv"
	"strings"

	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/internal/sheet"
)

// exactDigits is the longest number that a spreadsheet keeps unchanged.
const exactDigits = 15

// thousands are the separators that number formats put between groups of three.
const thousands = ".,'’ "

var errRounded error = report.Msg("the spreadsheet took this for a number and destroyed its last digits").Advise(retype)

// The ways in which a number format writes a number into a CSV file.
var (
	formatted  = regexp.MustCompile(`^(\d+|[1-9]\d{0,2}(?:[.,'’ ]\d{3})+)(?:[.,]0{1,2})?$`)
	fraction   = regexp.MustCompile(`^\d+\.\d+$`)
	scientific = regexp.MustCompile(`^([1-9])(?:[.,](\d+))?[Ee]\+?(\d{1,2})$`)
)

// Literal is [Text] without the apostrophe that tells a spreadsheet to leave a
// number alone, and without the ="…" by which exports do the same.
func Literal(c sheet.Cell) (string, error) {
	s, err := Text(c)
	if s == "" || isDigit(s[0]) {
		return s, err
	}
	if inner, ok := strings.CutPrefix(s, `="`); ok && strings.HasSuffix(inner, `"`) {
		return strings.TrimSpace(strings.TrimSuffix(inner, `"`)), nil
	}
	return strings.TrimLeft(s, "'’‘ "), nil
}

// Digits reads a whole number, such as an IK, in any number format or typed in
// groups. Other text is returned as by [Literal], for the caller to refuse.
func Digits(c sheet.Cell) (string, error) { return Padded(c, 0) }

// Padded is [Digits] with the leading zeros that a spreadsheet drops. What has
// other groups than thousands was typed as text, and has lost none.
func Padded(c sheet.Cell, width int) (string, error) {
	s, err := Whole(c)
	if s == "" {
		return "", err
	}
	if AllDigits(s) {
		return pad(s, width), nil
	}
	if joined := ungrouped(s); AllDigits(joined) && !fraction.MatchString(s) {
		return joined, nil
	}
	return s, nil
}

// ICCSN reads a card's number. That is too long for a number cell, so it refuses
// whatever has been in one.
func ICCSN(c sheet.Cell) (string, error) {
	s, err := Literal(c)
	switch {
	case c.Kind == sheet.Number:
		return "", errRounded
	case err != nil || AllDigits(s):
		return s, err
	case scientific.MatchString(s), formatted.MatchString(s) && strings.ContainsAny(s, ".,"):
		return "", errRounded
	}
	return ungrouped(s), nil
}

// KVNR reads an insurant's number, or its start, in groups or in lower case.
func KVNR(c sheet.Cell) (string, error) {
	s, err := Literal(c)
	return strings.ToUpper(ungrouped(s)), err
}

// Whole is [Literal], and takes the number format off a whole number.
func Whole(c sheet.Cell) (string, error) {
	s, err := Literal(c)
	if s == "" || !isDigit(s[0]) || AllDigits(s) {
		return s, err
	}
	if m := formatted.FindStringSubmatch(s); m != nil {
		return without(m[1], thousands), nil
	}
	if m := scientific.FindStringSubmatch(s); m != nil {
		if pad(m[3], 2) != pad(strconv.Itoa(len(m[2])), 2) || len(m[2]) >= exactDigits {
			return "", errRounded
		}
		return m[1] + m[2], nil
	}
	return s, nil
}

// ungrouped drops the separators between groups. A sign is not one of them.
func ungrouped(s string) string {
	if strings.HasPrefix(s, "-") {
		return s
	}
	return without(s, " -‐‑–./")
}

func without(s, unwanted string) string {
	return strings.Map(func(r rune) rune {
		if strings.ContainsRune(unwanted, r) {
			return -1
		}
		return r
	}, s)
}

func pad(digits string, width int) string {
	if len(digits) >= width {
		return digits
	}
	return strings.Repeat("0", width-len(digits)) + digits
}

// AllDigits reports whether s is one or more of 0 to 9.
func AllDigits(s string) bool {
	for i := range len(s) {
		if !isDigit(s[i]) {
			return false
		}
	}
	return s != ""
}

func isDigit(b byte) bool { return '0' <= b && b <= '9' }
