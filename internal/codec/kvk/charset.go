package kvk

import "unicode/utf8"

// german are the places where DIN 66003 differs from ASCII.
var german = map[byte]rune{'@': '§', '[': 'Ä', '\\': 'Ö', ']': 'Ü', '{': 'ä', '|': 'ö', '}': 'ü', '~': 'ß'}

// decode reads DIN 66003, and reports whether every byte was one of its 7-bit codes.
func decode(data []byte) (text string, ok bool) {
	runes, ok := make([]rune, len(data)), true
	for i, b := range data {
		switch r, differs := german[b]; {
		case differs:
			runes[i] = r
		case b < utf8.RuneSelf:
			runes[i] = rune(b)
		default:
			runes[i], ok = utf8.RuneError, false
		}
	}
	return string(runes), ok
}
