package sheet

import (
	"bytes"
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"unicode/utf16"
)

// appendRichText appends a string item or one of its runs as plain text. It leaves
// out formatting and phonetic runs, which are a reading aid and not part of the value.
func appendRichText(dst []byte, s *scanner) ([]byte, error) {
	err := s.children(func() (err error) {
		switch {
		case s.is("t"):
			start := len(dst)
			if dst, err = s.appendText(dst); err == nil && bytes.Contains(dst[start:], []byte("_x")) {
				dst = append(dst[:start], unescape(string(dst[start:]))...)
			}
		case s.is("r"):
			dst, err = appendRichText(dst, s)
		}
		return err
	})
	return dst, err
}

// escapes matches UTF-16 code units in a row, each written as _xHHHH_
// (ECMA-376 Part 1, ST_Xstring).
var escapes = regexp.MustCompile(`(?:_x[[:xdigit:]]{4}_)+`)

func unescape(s string) string {
	if !strings.Contains(s, "_x") {
		return s
	}
	return escapes.ReplaceAllStringFunc(s, func(run string) string {
		var units []uint16
		for ; run != ""; run = run[len("_xHHHH_"):] {
			unit, _ := strconv.ParseUint(run[2:6], 16, 16) // the pattern has checked the digits
			units = append(units, uint16(unit))
		}
		return string(utf16.Decode(units))
	})
}

// appendEscaped appends valid UTF-8 as the content of an element or attribute,
// such that XML parsing and unescape give it back.
func appendEscaped(dst []byte, s string) []byte {
	done := 0
	for i, r := range s {
		var escaped string
		switch {
		case r == '&' || r == '<' || r == '>' || r == '"' || r == '\t' || r == '\n':
			escaped = "&#" + strconv.Itoa(int(r)) + ";"
		case r < ' ' || r == 0xFFFE || r == 0xFFFF || r == '_' && looksEscaped(s[i:]):
			escaped = fmt.Sprintf("_x%04X_", r)
		default:
			continue
		}
		dst = append(append(dst, s[done:i]...), escaped...)
		done = i + len(string(r))
	}
	return append(dst, s[done:]...)
}

// looksEscaped reports whether s begins like an escape. It does not ask for the
// closing underscore, which the escape of a later character could supply.
func looksEscaped(s string) bool {
	return len(s) > 2 && s[1] == 'x' && strings.IndexByte("0123456789ABCDEFabcdef", s[2]) >= 0
}
