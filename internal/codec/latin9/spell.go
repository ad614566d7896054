package latin9

import (
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"
)

// spellings are for the characters that are not a letter with accents.
var spellings = map[rune]string{
	'Ł': "L", 'ł': "l", 'Đ': "D", 'đ': "d", 'Ħ': "H", 'ħ': "h", 'Ŧ': "T", 'ŧ': "t", 'Ŀ': "L", 'ŀ': "l",
	'Ŋ': "N", 'ŋ': "n", 'Ə': "Ä", 'ə': "ä", 'Ĳ': "IJ", 'ĳ': "ij", 'ı': "i", 'ẞ': "SS", 'ſ': "s", 'ﬁ': "fi", 'ﬂ': "fl",
	'‘': "'", '’': "'", '‚': "'", '´': "'", 'ʼ': "'", 'ʻ': "'", '′': "'", '„': `"`, '“': `"`, '”': `"`,
	'‐': "-", '‑': "-", '‒': "-", '–': "-", '—': "-", '−': "-", '…': "...",
	'¼': " 1/4", '½': " 1/2", '¾': " 3/4", '⅓': " 1/3",
}

// Spell returns s with the nearest spelling in ISO 8859-15 for each character
// outside it. It reports false if one has none, as in Greek or Cyrillic.
func Spell(s string) (string, bool) {
	var out strings.Builder
	for _, r := range s {
		spelling, ok := spell(r)
		if !ok {
			return "", false
		}
		if out.Len() == 0 || strings.HasSuffix(out.String(), " ") {
			spelling = strings.TrimPrefix(spelling, " ")
		}
		out.WriteString(spelling)
	}
	return out.String(), out.Len() > 0
}

func spell(r rune) (string, bool) {
	if _, ok := Byte(r); ok {
		return string(r), true
	}
	if spelling, ok := spellings[r]; ok {
		return spelling, true
	}
	if unicode.Is(unicode.Mn, r) {
		return "", true
	}
	parts := []rune(norm.NFD.String(string(r)))
	if len(parts) == 1 {
		return "", false
	}
	return spell(parts[0])
}
