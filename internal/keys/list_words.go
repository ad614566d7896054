package keys

import (
	"regexp"
	"strings"
	"unicode"

	"github.com/tkpers/tkpers/iccsn"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/internal/sheet"
	"github.com/tkpers/tkpers/internal/sheet/table"
	"github.com/tkpers/tkpers/kdf"
)

// Messages about a list repeat none of its cells, since any may hold a key.
var errName = report.Msg("this is not one of the eight key names, such as %v", kdf.CMS128.ENC())

func parseCard(c sheet.Cell) (iccsn.ICCSN, error) {
	text, err := table.Filled(c, table.ICCSN)
	if err != nil {
		return iccsn.ICCSN{}, err
	}
	if report.Conceal(text) != text { // the parser would quote a digit of it
		return iccsn.ICCSN{}, report.Errorf("this looks like a key, and not like an ICCSN")
	}
	return iccsn.Parse(text)
}

// letters returns a word's letters and digits in upper case.
func letters(word string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) {
			return unicode.ToUpper(r)
		}
		return -1
	}, table.Clean(word))
}

var namesByLetters = func() map[string]kdf.Name {
	names := map[string]kdf.Name{}
	for _, name := range kdf.Names() {
		names[letters(name.String())] = name
	}
	return names
}()

// parseName reads a key's name in any case, and with any separators.
func parseName(word string) (kdf.Name, bool) {
	name, ok := namesByLetters[letters(word)]
	return name, ok
}

var nameLike = regexp.MustCompile(`^(SK(CMS|VSD|.{0,4}AES)|.{0,6}AES\d{3}).{0,12}$`)

// resemblesName reports whether a word was probably meant as a key's name.
// That of a check value, which may stand beside a key, was not.
func resemblesName(word string) bool {
	word = letters(word)
	return nameLike.MatchString(word) && !strings.Contains(word, "KCV") && !strings.HasPrefix(word, "MK")
}

// digitsOf takes the spaces, quotes and other marks off a key's value.
func digitsOf(text string) string {
	if strings.Trim(text, hexDigits) == "" {
		return text
	}
	text = strings.ReplaceAll(strings.ToUpper(text), "0X", "")
	return strings.Map(func(r rune) rune {
		if !unicode.IsDigit(r) && !unicode.IsLetter(r) && (unicode.IsSpace(r) || strings.ContainsRune(`:;,-'"´‘’`, r)) {
			return -1
		}
		return r
	}, text)
}
