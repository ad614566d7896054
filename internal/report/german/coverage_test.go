package german_test

import (
	"errors"
	"maps"
	"path"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/internal/report/german"
	"github.com/tkpers/tkpers/internal/testenv/phrases"
)

// covered are the packages whose every phrase has its German, each with the packages below it.
var covered = []string{
	"iccsn",
	"internal/app/cardkeys",
	"internal/app/deliver",
	"internal/app/read",
	"internal/app/signoff",
	"internal/app/status",
	"internal/app/verify",
	"internal/app/write",
	"internal/batch",
	"internal/codec",
	"internal/keys",
	"internal/order/catalog",
	"internal/pki",
	"internal/reader",
	"internal/report",
	"internal/web",
	"kdf",
	"kvnr",
	"layout",
	"writer",
}

// computed are the files that may make a phrase of something that is not
// constant, each with the words that this can give.
var computed = map[string][]report.Phrase{
	"internal/app/verify/delivery.go":   nil, // a category's code
	"internal/batch/journal/journal.go": {"restored", "updated", "reverted"},
	"internal/keys/list.go":             nil, // a key's name
	"internal/report/fault.go":          nil, // a phrase that is worded already
	"internal/report/german/german.go":  nil, // the catalogue itself
}

var findPhrases = sync.OnceValues(func() (phrases.Found, error) {
	inGo, errGo := phrases.Find("github.com/tkpers/tkpers/...")
	inHTML, errHTML := phrases.InTemplates("../../..", "internal/web")
	all := phrases.Found{Uses: slices.Concat(inGo.Uses, inHTML.Uses), Computed: slices.Concat(inGo.Computed, inHTML.Computed)}
	return all, errors.Join(errGo, errHTML)
})

func source(t *testing.T) phrases.Found {
	t.Helper()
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

func isCovered(place phrases.Place) bool {
	return slices.ContainsFunc(covered, func(top string) bool { return strings.HasPrefix(place.Package+"/", top+"/") })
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
		t.Errorf("no source has the phrase %q", phrase)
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
