// Package cardname sets a person's name in the two lines of a card's front. Joined by a blank,
// these lines are also the common name of the card's certificates (gemSpec_PKI 5.1.2).
package cardname

import (
	"slices"
	"strings"
	"unicode/utf8"
)

// Width is the most characters that a line holds (gemSpec_PKI 5.1.2).
const Width = 28

// Name holds the parts of a name in the order in which they are read.
type Name struct {
	Titel, Vorname, Namenszusatz, Vorsatzwort, Nachname string
}

// Lines is a name as printed. A name that needs one line leaves the first empty.
type Lines [2]string

// String returns the common name: the lines joined by a blank.
func (l Lines) String() string { return join(l[:]...) }

func (l Lines) fit() bool { return fits(l[0]) && fits(l[1]) }

// String returns the whole name.
func (n Name) String() string {
	return join(n.Titel, n.Vorname, n.Namenszusatz, n.Vorsatzwort, n.Nachname)
}

// Lines sets the name in lines of at most Width characters, and reports
// whether anything but white space was lost on the way.
func (n Name) Lines() (lines Lines, shortened bool) {
	family := join(n.Namenszusatz, n.Vorsatzwort, n.Nachname)
	raised, rest := overflow(family, "")
	for _, lines := range []Lines{
		{"", n.String()},
		{join(n.Titel), join(n.Vorname, family)}, // gemSpec_TK_FD Abb_TK_017
		{join(n.Titel, n.Vorname, raised), rest},
	} {
		if lines.fit() {
			return lines, false
		}
	}
	nachname := cut(abbreviate(join(n.Nachname), ""))
	raised, rest = overflow(join(n.Namenszusatz, n.Vorsatzwort), nachname)
	return Lines{firstLine(n.Titel, join(n.Vorname), raised), rest}, true
}

// overflow fills the second line from its end: tail, and before it as many of
// the words as fit. The other words are raised to the first line.
func overflow(words, tail string) (raised, line string) {
	for words != "" && !fits(words, tail) {
		var word string
		word, words, _ = strings.Cut(words, " ")
		raised = join(raised, word)
	}
	return raised, join(words, tail)
}

// firstLine shortens what stands before the second line. It shortens the first given name
// last.
func firstLine(titel, vorname, raised string) string {
	vorname = abbreviate(vorname, join(titel, raised))
	first, later, _ := strings.Cut(vorname, " ")
	for _, part := range []*string{&later, &titel, &raised} {
		for *part != "" && !fits(titel, first, later, raised) {
			*part = (*part)[:max(0, strings.LastIndexByte(*part, ' '))]
		}
	}
	return cut(join(titel, first, later, raised))
}

// abbreviate shrinks names to initials, from the last to the second, until they fit on a line
// with the other words (gemSpec_PKI GS-A_4592, GS-A_4593). Blanks and hyphens separate the
// names.
func abbreviate(names, others string) string {
	text := []rune(names)
	end := len(text)
	for i := end - 1; i > 0 && !fits(string(text), others); i-- {
		if text[i] != ' ' && text[i] != '-' {
			continue
		}
		if name := text[i+1 : end]; len(name) > len("A.") {
			text = slices.Replace(text, i+2, end, '.')
		}
		end = i
	}
	return string(text)
}

// cut ends a line that is still too long with a full stop.
func cut(line string) string {
	if fits(line) {
		return line
	}
	return strings.TrimRight(string([]rune(line)[:Width-1]), " -.") + "."
}

func fits(parts ...string) bool { return utf8.RuneCountInString(join(parts...)) <= Width }

// join puts exactly one blank between all words.
func join(parts ...string) string {
	return strings.Join(strings.Fields(strings.Join(parts, " ")), " ")
}
