package german

import (
	"fmt"
	"io/fs"
	"maps"
	"os"
	"slices"
	"strings"
	"syscall"
	"testing"
	"testing/fstest"

	"github.com/tkpers/tkpers/internal/report"
)

// A witness is an argument that notes how it is formatted.
type witness struct {
	position int
	uses     *[]string
}

func (w witness) Format(_ fmt.State, verb rune) {
	if verb == 's' {
		verb = 'v'
	}
	*w.uses = append(*w.uses, fmt.Sprintf("%d:%c", w.position, verb))
}

func (witness) Error() string { return "" }

// arguments returns the positions and verbs of a phrase's arguments, and whether its verbs are well formed.
func arguments(phrase report.Phrase) (uses []string, ok bool) {
	const most = 12
	args := make([]any, most)
	for i := range args {
		args[i] = witness{i + 1, &uses}
	}
	// An index at the end keeps fmt from listing the arguments that are left over.
	text := fmt.Errorf(string(phrase)+"%[13]s", append(args, "")...).Error()
	slices.Sort(uses)
	return slices.Compact(uses), !strings.Contains(text, "%!")
}

func TestEachEntryHasTheArgumentsOfItsPhrase(t *testing.T) {
	phrases, err := load(files)
	if err != nil {
		t.Fatal(err)
	}
	for english, german := range phrases {
		want, _ := arguments(english)
		if got, ok := arguments(german); !ok || !slices.Equal(got, want) {
			t.Errorf("%q takes %v, and its German %q takes %v", english, want, german, got)
		}
	}
}

func TestFormatOfTheFiles(t *testing.T) {
	got, err := load(fstest.MapFS{
		"a.txt": {Data: []byte("\ufeff# Kommentar\r\n\r\none\\ntwo\r\n# between\r\neins\\nzwei \r\n\r\n\r\n\\sand\\s\r\n\\sund\\s")},
		"b.txt": {Data: []byte("one\\ntwo\neins\\nzwei\n\n\\#1 \\\\n\nNr. 1\n")},
	})
	want := report.Phrases{"one\ntwo": "eins\nzwei", " and ": " und ", `#1 \n`: "Nr. 1"}
	if err != nil || !maps.Equal(got, want) {
		t.Errorf("got %q and %v, want %q", got, err, want)
	}
}

func TestFaultsOfTheFiles(t *testing.T) {
	for text, want := range map[string]string{
		"one\n\neins\n":           "b.txt, line 1: an entry has two lines, and this one has 1",
		"two\nzwei\nsix\nsechs\n": "b.txt, line 4: an entry has two lines, and this one has 4",
		"one\nein\n":              `b.txt, line 2: "one" is "eins" elsewhere`,
	} {
		_, err := load(fstest.MapFS{"a.txt": {Data: []byte("one\neins\n")}, "b.txt": {Data: []byte(text)}})
		if err == nil || err.Error() != want {
			t.Errorf("%q: got %v, want %s", text, err, want)
		}
	}
}

func TestWording(t *testing.T) {
	if got, want := Wording().Text(report.Counted(2, "card")), "2 Karten"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestErrorsOfTheSystem(t *testing.T) {
	_, absent := os.Open("absent.xlsx")
	full := &fs.PathError{Op: "write", Path: "cards.jsonl", Err: syscall.ENOSPC}
	for want, err := range map[string]error{
		"absent.xlsx: nicht gefunden":                        absent,
		"Blatt \"a\": cards.jsonl: der Datenträger ist voll": report.Errorf("sheet %q: %w", "a", full),
		"keys.csv: keine Berechtigung":                       &os.LinkError{Op: "rename", Old: "keys.tmp", New: "keys.csv", Err: fs.ErrPermission},
		"own words: file already exists":                     fmt.Errorf("own words: %w", fs.ErrExist),
	} {
		if got := Wording().Text(err); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
	// Windows ends its texts with a full stop, which a message leaves out.
	if got, want := report.NewWording().Text(absent), strings.TrimSuffix(absent.Error(), "."); got != want {
		t.Errorf("in English: got %q, want %q", got, want)
	}
}
