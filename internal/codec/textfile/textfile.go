// Package textfile reads text as the programs of Windows save it, and tells
// when PowerShell has damaged a file.
//
// Windows PowerShell 5.1 takes whatever a program prints for lines of text in
// the console's code page. Its > saves them in UTF-16, and its | passes them on
// in ASCII, with a question mark for every other character.
package textfile

import (
	"bytes"

	"golang.org/x/text/encoding/unicode"
)

// A Form is an encoding of Unicode.
type Form uint8

// The forms that a file can show.
const (
	Unknown Form = iota
	UTF8
	UTF16LE
	UTF16BE
)

var marks = [...]string{UTF8: "\uFEFF", UTF16LE: "\xFF\xFE", UTF16BE: "\xFE\xFF"}

// Detect returns the form that the head of a file shows, and the length of its
// byte order mark. Only a mark is certain.
func Detect(head []byte) (form Form, mark int) {
	for form := UTF8; form <= UTF16BE; form++ {
		if bytes.HasPrefix(head, []byte(marks[form])) {
			return form, len(marks[form])
		}
	}
	// In UTF-16, every other byte of Latin text is zero.
	var zeros [2]int
	for i, b := range head {
		if b == 0 {
			zeros[i%2]++
		}
	}
	switch most := len(head) / 4; {
	case zeros[1] > most && zeros[0] <= most:
		return UTF16LE, 0
	case zeros[0] > most && zeros[1] <= most:
		return UTF16BE, 0
	}
	return Unknown, 0
}

// Decode returns a file's text in UTF-8, without a byte order mark. Anything
// but UTF-16 keeps its bytes. Damaged UTF-16 gives U+FFFD.
func Decode(file []byte) []byte {
	form, mark := Detect(file)
	order := unicode.LittleEndian
	switch form {
	case Unknown, UTF8:
		return file[mark:]
	case UTF16BE:
		order = unicode.BigEndian
	}
	text, _ := unicode.UTF16(order, unicode.IgnoreBOM).NewDecoder().Bytes(file[mark:]) // it replaces, and does not fail
	return text
}
