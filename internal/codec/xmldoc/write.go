package xmldoc

import (
	"strings"

	"github.com/tkpers/tkpers/internal/codec/latin9"
)

// Declaration starts every document that is made for a card.
const Declaration = `<?xml version="1.0" encoding="` + latin9.Name + `" standalone="yes"?>`

// AppendElement appends an element that holds text, in ISO 8859-15. The text
// must have passed [latin9.Check].
func AppendElement(dst []byte, name, text string) []byte {
	dst = AppendStart(dst, name)
	for _, r := range text {
		switch r {
		case '&':
			dst = append(dst, "&amp;"...)
		case '<':
			dst = append(dst, "&lt;"...)
		case '>':
			dst = append(dst, "&gt;"...)
		default:
			b, _ := latin9.Byte(r)
			dst = append(dst, b)
		}
	}
	return AppendEnd(dst, name)
}

// AppendStart appends a start tag.
func AppendStart(dst []byte, name string) []byte {
	return append(append(append(dst, '<'), name...), '>')
}

// AppendEnd appends an end tag.
func AppendEnd(dst []byte, name string) []byte {
	return append(append(append(dst, "</"...), name...), '>')
}

// CanHold reports whether XML allows all the characters of a text.
func CanHold(text string) bool { return !strings.ContainsFunc(text, forbidden) }
