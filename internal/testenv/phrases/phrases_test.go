package phrases

import (
	"slices"
	"testing"

	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/internal/testenv"
)

func TestFind(t *testing.T) {
	testenv.Program(t, "go") // it reads the source
	const sample = "internal/testenv/phrases/testdata/sample"
	found, err := Find(reportPath, "./testdata/sample")
	if err != nil {
		t.Fatal(err)
	}
	var got []report.Phrase
	for _, use := range found.Uses {
		if use.Package == sample {
			got = append(got, use.Phrase)
		}
	}
	slices.Sort(got)
	want := []report.Phrase{
		"%d sample", "%d samples", "%s", "a cause %s", "a named constant", "advice", "first state",
		"in a field", "in a table", "second state", "through a closure", "through a wrapper",
	}
	if !slices.Equal(got, want) {
		t.Errorf("the phrases are\n%q, want\n%q", got, want)
	}
	computed := slices.DeleteFunc(found.Computed, func(p Place) bool { return p.Package != sample })
	if len(computed) != 1 || computed[0].Position.Line != 32 {
		t.Errorf("computed phrases are at %v, want one in line 32", computed)
	}
}

func TestHasWords(t *testing.T) {
	for phrase, want := range map[report.Phrase]bool{
		"%s: %w":         false,
		"%02[3]d.%.40q":  false,
		"KVNR %s":        false,
		"EF.StatusVD":    false,
		"%d cards":       true,
		"A card":         true,
		"%s or %s":       true,
		"EF.VD, copy":    true,
		"[issuer's IK]":  true,
		"%s. Waiting %v": true,
	} {
		if got := HasWords(phrase); got != want {
			t.Errorf("HasWords(%q) is %t, want %t", phrase, got, want)
		}
	}
}
