package testenv

import (
	"encoding/binary"
	"regexp"
	"strings"

	"golang.org/x/text/encoding/charmap"
)

var lineEnd = regexp.MustCompile(`\r\n?|\n`)

// Redirected returns the file that > makes of a program's output in a German
// Windows PowerShell 5.1: lines in code page 850, saved in UTF-16.
func Redirected(output string) []byte {
	text, _ := charmap.CodePage850.NewDecoder().String(output) // every byte decodes
	text = strings.TrimSuffix(lineEnd.ReplaceAllString(text, "\r\n"), "\r\n")
	var file []byte
	for _, r := range "\uFEFF" + text + "\r\n" {
		file = binary.LittleEndian.AppendUint16(file, uint16(r))
	}
	return file
}
