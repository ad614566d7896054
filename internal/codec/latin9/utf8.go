package latin9

import (
	"slices"
	"strings"
	"unicode/utf8"
)

// FindUTF8 returns the offset of the first character that is coded in UTF-8 in
// what should be ISO 8859-15, and that character. The offset is -1 if there is none.
//
// Real text can be well-formed UTF-8 by chance, as the ÚŠ of MATÚŠ is. So a
// sequence counts only if it is much more likely to be UTF-8 than to be meant.
func FindUTF8(data []byte) (offset int, meant rune) {
	allUTF8 := utf8.Valid(data)
	for i := 0; i < len(data); {
		r, size := utf8.DecodeRune(data[i:])
		if size > 1 {
			rest := data[i+1 : i+size]
			_, inSet := Byte(r)
			if inSet || slices.ContainsFunc(rest, isControl) || allUTF8 && isUnlikelyText(r, rest) {
				return i, r
			}
		}
		i += size
	}
	return -1, 0
}

// isControl is true of the bytes beyond ASCII that no text has.
func isControl(b byte) bool { return b < firstMapped }

// afterLetter are those of UTF-8's continuation bytes that follow an accented letter in real text.
const afterLetter = "ŠšŽž\u00A0\u00AD»®°"

// The scripts between Latin Extended-A and the sequences of three bytes are not looked for.
const lastLatin, firstOfThreeBytes = 0x17F, 0x800

func isUnlikelyText(r rune, continuation []byte) bool {
	return (r <= lastLatin || r >= firstOfThreeBytes) && strings.Trim(Decode(continuation), afterLetter) != ""
}
