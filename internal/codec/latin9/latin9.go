// Package latin9 converts between Go's strings and ISO 8859-15, the character
// set of the documents on a card.
package latin9

import (
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"

	"github.com/tkpers/tkpers/internal/report"
)

// Name is the character set's name in an XML declaration.
const Name = "ISO-8859-15"

// Bytes below this are the code points of the same value. The charmap package
// leaves out the control characters among them.
const firstMapped = 0xA0

// Byte returns the code of a character, and whether it has one.
func Byte(r rune) (byte, bool) {
	if r >= 0 && r < firstMapped {
		return byte(r), true
	}
	return charmap.ISO8859_15.EncodeRune(r)
}

// Check returns an error that names the first character of s that is not in
// ISO 8859-15 or is a control character, and suggests a spelling of s.
func Check(s string) error {
	for _, r := range s {
		if unicode.IsControl(r) {
			return report.Msg("the control character %U is not allowed", r).Advise("remove it")
		}
		if _, ok := Byte(r); !ok {
			return outside(r, s)
		}
	}
	return nil
}

// Encode converts s, control characters included. The error names the first
// character that has no code, and its line.
func Encode(s string) ([]byte, error) {
	out, line := make([]byte, 0, len(s)), 1
	for _, r := range s {
		b, ok := Byte(r)
		if !ok {
			return nil, report.Errorf("line %d: %w", line, outside(r, string(r)))
		}
		if b == '\n' {
			line++
		}
		out = append(out, b)
	}
	return out, nil
}

// Decode converts any bytes.
func Decode(data []byte) string {
	out := make([]byte, 0, len(data)+len(data)/8)
	for _, b := range data {
		r := rune(b)
		if b >= firstMapped {
			r = charmap.ISO8859_15.DecodeByte(b)
		}
		out = utf8.AppendRune(out, r)
	}
	return string(out)
}

// outside is the error for a character of s.
func outside(r rune, s string) error {
	cause := report.Msg("the character %q (%U) is not in ISO 8859-15, the card's character set", r, r)
	if spelling, ok := Spell(s); ok {
		return cause.Advise("write it as %q", spelling)
	}
	return cause.Advise("write it another way")
}
