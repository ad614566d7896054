package xmldoc

import (
	"strconv"
	"strings"

	"github.com/tkpers/tkpers/internal/codec/latin9"
)

// Declaration starts every document that is made for a card.
const Declaration = `<?xml version="1.0" encoding="` + latin9.Name + `" standalone="yes"?>`

// AppendElement appends an element that holds text.
func AppendElement(dst []byte, name, text string) []byte {
	return AppendEnd(AppendText(AppendStart(dst, name), text), name)
}

// AppendText appends character data in ISO 8859-15, with references for the characters that
// it lacks. The text must have passed [CanHold].
func AppendText(dst []byte, text string) []byte { return appendEscaped(dst, text, false) }

// AppendAttribute appends a space and an attribute, whose value is written as by [AppendText].
func AppendAttribute(dst []byte, name, value string) []byte {
	dst = append(append(append(dst, ' '), name...), `="`...)
	return append(appendEscaped(dst, value, true), '"')
}

func appendEscaped(dst []byte, text string, quoted bool) []byte {
	for _, r := range text {
		switch b, ok := latin9.Byte(r); {
		case r == '&':
			dst = append(dst, "&amp;"...)
		case r == '<':
			dst = append(dst, "&lt;"...)
		case r == '>':
			dst = append(dst, "&gt;"...)
		case r == '"' && quoted:
			dst = append(dst, "&quot;"...)
		case !ok || r < ' ':
			dst = append(strconv.AppendInt(append(dst, "&#"...), int64(r), 10), ';')
		default:
			dst = append(dst, b)
		}
	}
	return dst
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
