package german_test

import (
	"errors"
	"go/ast"
	"go/constant"
	"go/parser"
	"go/token"
	"maps"
	"path"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/internal/report/german"
	"github.com/tkpers/tkpers/internal/testenv"
	"github.com/tkpers/tkpers/internal/testenv/phrases"
)

// computed are the files that may make a phrase of something that is not
// constant, each with the words that this can give.
var computed = map[string][]report.Phrase{
	"cmd/tkpers/help.go":                nil, // a summary that is worded already
	"internal/app/verify/delivery.go":   nil, // a category's code
	"internal/batch/journal/journal.go": {"restored", "updated", "reverted"},
	"internal/keys/list.go":             nil, // a key's name
	"internal/web/orders/settings.go":   nil, // a setting's hint
	"internal/report/fault.go":          nil, // a phrase that is worded already
	"internal/report/german/german.go":  nil, // the catalogue itself
	"internal/report/term.go":           nil, // a column's name or value
	"internal/order/header.go":          nil, // a column's name
	"internal/order/profile/table.go":   nil, // a column's name
	"internal/sheet/table/schema.go":    nil, // a column's name
}

// ofOneSystem are the files whose every string with a space is a phrase. Only one of them is built.
const ofOneSystem = "../../../writer/pcsc/platform_*.go"

func onAllSystems() (uses []phrases.Use, err error) {
	names, err := filepath.Glob(ofOneSystem)
	if err != nil {
		return nil, err
	}
	positions := token.NewFileSet()
	for _, name := range names {
		file, err := parser.ParseFile(positions, name, nil, 0)
		if err != nil {
			return nil, err
		}
		for node := range ast.Preorder(file) {
			if literal, ok := node.(*ast.BasicLit); ok && literal.Kind == token.STRING && strings.Contains(literal.Value, " ") {
				text := constant.StringVal(constant.MakeFromLiteral(literal.Value, literal.Kind, 0))
				place := phrases.Place{Package: "writer/pcsc", Position: positions.Position(node.Pos())}
				uses = append(uses, phrases.Use{Phrase: report.Phrase(text), Place: place})
			}
		}
	}
	return uses, nil
}

var findPhrases = sync.OnceValues(func() (phrases.Found, error) {
	inGo, errGo := phrases.Find("github.com/tkpers/tkpers/...")
	inHTML, errHTML := phrases.InTemplates("../../..", "internal/web")
	ofSystems, errSystems := onAllSystems()
	all := phrases.Found{Uses: slices.Concat(inGo.Uses, inHTML.Uses, ofSystems), Computed: slices.Concat(inGo.Computed, inHTML.Computed)}
	return all, errors.Join(errGo, errHTML, errSystems)
})

func source(t *testing.T) phrases.Found {
	t.Helper()
	testenv.Program(t, "go") // it reads the source
	found, err := findPhrases()
	if err != nil {
		t.Fatal(err)
	}
	for file, words := range computed {
		for _, word := range words {
			place := phrases.Place{Package: path.Dir(file)}
			place.Position.Filename = file
			found.Uses = append(slices.Clip(found.Uses), phrases.Use{Phrase: word, Place: place})
		}
	}
	return found
}

// isCovered leaves out the Go entry point, which speaks English to programmers, and the tests' helpers.
func isCovered(place phrases.Place) bool {
	return place.Package != "" && !strings.HasPrefix(place.Package, "internal/testenv")
}

func TestEveryPhraseHasItsGerman(t *testing.T) {
	catalogue := german.Phrases()
	for _, use := range source(t).Uses {
		if _, ok := catalogue[use.Phrase]; !ok && isCovered(use.Place) && phrases.HasWords(use.Phrase) {
			t.Errorf("%v: the catalogue lacks %q", use.Position, use.Phrase)
		}
	}
}

func TestEveryEntryIsUsed(t *testing.T) {
	unused := german.Phrases()
	for _, use := range source(t).Uses {
		delete(unused, use.Phrase)
	}
	for _, phrase := range slices.Sorted(maps.Keys(unused)) {
		if !strings.HasPrefix(string(phrase), "[") { // a report.Term is made of a table's words
			t.Errorf("no source has the phrase %q", phrase)
		}
	}
}

func TestPhrasesAreConstant(t *testing.T) {
	for _, place := range source(t).Computed {
		_, allowed := computed[path.Join(place.Package, filepath.Base(place.Position.Filename))]
		if isCovered(place) && !allowed {
			t.Errorf("%v: this phrase is not constant, so it can have no German", place.Position)
		}
	}
}

// ofTheTerminal matches a flag, a command, a key or a variable.
var ofTheTerminal = regexp.MustCompile(`(^|[ (])(--[a-z%]|-o\b)|Ctrl-C|Strg\+C|TKPERS_|(same|this) command|` +
	`tkpers (build|check|deliver|demo|doctor|export|file|init|keys|kvnr|pdf|pki|read|register|replace|sim|status|update|verify|write)\b`)

func TestOnlyTheTerminalNamesFlagsAndCommands(t *testing.T) {
	catalogue := german.Phrases()
	for _, use := range source(t).Uses {
		if strings.HasPrefix(use.Package, "cmd/") {
			continue
		}
		for _, text := range []report.Phrase{use.Phrase, catalogue[use.Phrase]} {
			if found := ofTheTerminal.FindString(string(text)); found != "" {
				t.Errorf("%v: %q names %q, which the page does not have", use.Position, text, found)
			}
		}
	}
}

func TestEachOptionReadsAsTheNameOfAField(t *testing.T) {
	english, inGerman := regexp.MustCompile(`^“[^“”]+”$`), regexp.MustCompile(`^„[^„“]+“$`)
	options := 0
	for _, use := range source(t).Uses {
		if use.Package != "internal/report/option" {
			continue
		}
		options++
		if label := german.Wording().Say(use.Phrase); !english.MatchString(string(use.Phrase)) || !inGerman.MatchString(label) {
			t.Errorf("%v: got %s and %s, want each in the quotation marks of its language", use.Position, use.Phrase, label)
		}
	}
	if options == 0 {
		t.Error("found no option")
	}
}
