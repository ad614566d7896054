package write

import (
	"strings"
	"unicode"

	"github.com/tkpers/tkpers/internal/report"
)

// split cuts a command line at white space outside single and double quotes.
// Outside single quotes, a backslash before a quote or a space makes that an
// ordinary character. Any other backslash stays, which is why no POSIX splitter
// serves here: C:\feeder\next.exe must remain a path.
func split(line string) ([]string, error) {
	var words []string
	var word strings.Builder
	var quote rune
	inWord := false
	runes := []rune(line)
	for i := 0; i < len(runes); i++ {
		switch r := runes[i]; {
		case r == '\\' && i+1 < len(runes) && escapes(quote, runes[i+1]):
			i++
			word.WriteRune(runes[i])
		case quote != 0 && r == quote:
			quote = 0
		case quote == 0 && (r == '"' || r == '\''):
			quote = r
		case quote == 0 && unicode.IsSpace(r):
			if inWord {
				words, inWord = append(words, word.String()), false
				word.Reset()
			}
			continue
		default:
			word.WriteRune(r)
		}
		inWord = true
	}
	if quote != 0 {
		return nil, report.Errorf("a %c is not closed", quote)
	}
	if inWord {
		words = append(words, word.String())
	}
	return words, nil
}

func escapes(quote, next rune) bool {
	return quote == 0 && strings.ContainsRune(`"' `, next) || quote == '"' && next == '"'
}
