package table

import (
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"

	"github.com/tkpers/tkpers/internal/report"
)

const exportAgain = "type it again, or export the list again as UTF-8"

var errLost error = report.Msg("a character was lost when the text was converted, and � stands in its place").Advise(exportAgain)

// usual holds the characters beyond ASCII that Latin text has. Other results of
// decoding are chance: the ÚŠ of MATÚŠ would give an Arabic letter.
var usual = &unicode.RangeTable{R16: []unicode.Range16{
	{Lo: 0x00A0, Hi: 0x017F, Stride: 1}, // Latin-1 and Latin Extended-A
	{Lo: 0x0218, Hi: 0x021B, Stride: 1}, // Romanian
	{Lo: 0x0300, Hi: 0x0328, Stride: 1}, // combining accents
	{Lo: 0x1E00, Hi: 0x1EFF, Stride: 1}, // Vietnamese, and the capital ß
	{Lo: 0x2000, Hi: 0x20AC, Stride: 1}, // punctuation and €
	{Lo: 0xFEFF, Hi: 0xFEFF, Stride: 1}, // the byte order mark
	{Lo: 0xFFFD, Hi: 0xFFFD, Stride: 1},
}}

// checkDecoding finds the traces of a wrong encoding: a replacement character,
// or UTF-8 whose bytes were each taken for a character.
func checkDecoding(s string) error {
	if strings.ContainsRune(s, utf8.RuneError) {
		return errLost
	}
	for i := range s {
		if garbled := garbledPrefix(s[i:]); garbled != "" {
			return report.Msg("the text was decoded twice, which turned one character into %q", garbled).Advise(exportAgain)
		}
	}
	return nil
}

// garbledPrefix returns the characters at the start of s whose codes in
// Windows-1252 or ISO 8859-1 are the UTF-8 of one usual character.
func garbledPrefix(s string) string {
	var codes [utf8.UTFMax]byte
	n := 0
	for i, r := range s {
		code, ok := charmap.Windows1252.EncodeRune(r)
		if r <= unicode.MaxLatin1 {
			code, ok = byte(r), true
		}
		if !ok {
			return ""
		}
		codes[n] = code
		n++
		if utf8.FullRune(codes[:n]) {
			if meant, size := utf8.DecodeRune(codes[:n]); size > 1 && unicode.Is(usual, meant) {
				return s[:i+utf8.RuneLen(r)]
			}
			return ""
		}
	}
	return ""
}
