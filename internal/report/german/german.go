// Package german is the German catalogue: what papers, the page and commands say in German.
//
// The catalogue is the *.txt files of this folder, one for each area, in UTF-8.
// An entry is two lines, the English phrase and its German, and a blank line
// stands between entries:
//
//	# A line that begins with # is a comment.
//	Page %d of %d
//	Seite %d von %d
//
// The German has the verbs of the English, and may reorder them, as in %[2]s.
// \n is a line break, \s a space at either end of a phrase, \# a # at its
// start, and \\ a backslash. A phrase may stand in two files if its German is
// the same. A phrase without an entry stays English. The phrases in square
// brackets are those of a [report.Term].
package german

import (
	"embed"
	"io/fs"
	"strings"
	"sync"

	"github.com/tkpers/tkpers/internal/report"
)

//go:embed *.txt
var files embed.FS

// Wording returns the wording that turns messages into German.
func Wording() *report.Wording { return wording() }

var wording = sync.OnceValue(func() *report.Wording { return report.NewWording(Phrases()) })

// Phrases returns the entries of the catalogue.
func Phrases() report.Phrases {
	phrases, err := load(files)
	if err != nil {
		panic(err) // the files are part of the program, and a test loads them
	}
	return phrases
}

func load(folder fs.FS) (report.Phrases, error) {
	names, err := fs.Glob(folder, "*.txt")
	if err != nil {
		return nil, err
	}
	phrases := report.Phrases{}
	for _, name := range names {
		text, err := fs.ReadFile(folder, name)
		if err != nil {
			return nil, err
		}
		if err := addEntries(phrases, name, string(text)); err != nil {
			return nil, err
		}
	}
	return phrases, nil
}

var escapes = strings.NewReplacer(`\n`, "\n", `\s`, " ", `\#`, "#", `\\`, `\`)

func addEntries(phrases report.Phrases, name, text string) error {
	text = strings.TrimPrefix(text, "\ufeff") // editors on Windows write this mark
	var entry []report.Phrase
	for i, line := range strings.Split(text+"\n", "\n") {
		line = strings.TrimSpace(line)
		switch {
		case strings.HasPrefix(line, "#"):
		case line != "":
			entry = append(entry, report.Phrase(escapes.Replace(line)))
		case len(entry) == 2:
			english, german := entry[0], entry[1]
			if earlier, ok := phrases[english]; ok && earlier != german {
				return report.Errorf("%s, line %d: %q is %q elsewhere", name, i, string(english), string(earlier))
			}
			phrases[english] = german
			entry = nil
		case len(entry) > 0:
			return report.Errorf("%s, line %d: an entry has two lines, and this one has %d", name, i, len(entry))
		}
	}
	return nil
}
