package report

import (
	"fmt"
	"strings"
	"unicode"
)

// Printable spells out the characters that would steer a terminal, so that
// text from a card or a file can be shown.
func Printable(s string) string { return escape(s, "") }

// escape spells out each control character but those to keep, in the form of
// JSON. Bytes that are no UTF-8 become U+FFFD.
func escape(s, keep string) string {
	if !strings.ContainsFunc(s, func(r rune) bool { return r > '~' || r < ' ' && !strings.ContainsRune(keep, r) }) {
		return s
	}
	var b strings.Builder
	b.Grow(len(s))
	for _, r := range s {
		if steers(r) && !strings.ContainsRune(keep, r) {
			fmt.Fprintf(&b, `\u%04X`, r)
		} else {
			b.WriteRune(r)
		}
	}
	return b.String()
}

func steers(r rune) bool {
	return unicode.IsControl(r) || r > unicode.MaxLatin1 && unicode.Is(unicode.Bidi_Control, r)
}
