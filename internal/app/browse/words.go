package browse

import (
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"

	"github.com/tkpers/tkpers/iccsn"
	"github.com/tkpers/tkpers/internal/batch"
)

// spellings are how letters are typed that are more than a letter with an accent.
var spellings = map[rune]string{'ä': "ae", 'ö': "oe", 'ü': "ue", 'ß': "ss", 'æ': "ae", 'œ': "oe", 'ø': "o", 'ð': "d", 'þ': "th"}

// fold returns a text in small letters without accents. With spellOut, ü becomes ue and not u.
func fold(text string, spellOut bool) string {
	folded := make([]byte, 0, len(text))
	for _, r := range text {
		r = unicode.ToLower(r)
		if r < utf8.RuneSelf {
			folded = append(folded, byte(r))
			continue
		}
		parts := norm.NFD.PropertiesString(string(r)).Decomposition()
		switch spelling, ok := spellings[r]; {
		case ok && (spellOut || parts == nil):
			folded = append(folded, spelling...)
		case parts != nil:
			base, _ := utf8.DecodeRune(parts)
			folded = utf8.AppendRune(folded, base)
		default:
			folded = utf8.AppendRune(folded, r)
		}
	}
	return string(folded)
}

// searchTexts returns for each card what a search looks through.
func searchTexts(holders []batch.Holder) []string {
	texts := make([]string, len(holders))
	for i, h := range holders {
		texts[i] = fold(h.Name, true) + " " + fold(h.Name, false) + " " + h.ICCSN.String() + " " + strings.ToLower(string(h.KVNR)) + " " + h.Category
	}
	return texts
}

// searchWords takes an ICCSN as one word, however it is typed or scanned.
func searchWords(text string) []string {
	if name, err := batch.ParseCardName(text); err == nil && len(name) == iccsn.Digits {
		return []string{string(name)}
	}
	return strings.Fields(strings.ReplaceAll(fold(norm.NFC.String(text), true), ",", " "))
}
