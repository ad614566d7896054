package read

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/tkpers/tkpers/internal/reader"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/layout"
)

func TestAHiddenFolderIsANote(t *testing.T) {
	held := load(t, images[0]).Card
	held.Hidden = []layout.Folder{layout.DFNFD, layout.DFAMTS}
	card := readCard(chip(held), Options{All: true})
	if want := []string{"DF.NFD", "DF.AMTS"}; !slices.Equal(card.Hidden, want) {
		t.Errorf("hidden are %v, want %v", card.Hidden, want)
	}
	if notes := fmt.Sprint(card.Notes); len(card.Findings) > 0 || strings.Count(notes, "DF.NFD is hidden") != 1 {
		t.Errorf("the findings are %v, and the notes %s", card.Findings, notes)
	}
}

func TestAnImageNotesEachStateOnce(t *testing.T) {
	card := must(Run(t.Context(), Options{From: reader.Source{Image: "../verify/testdata/pin-and-folder-states.xml"}}, report.UI{}))
	notes := fmt.Sprint(card.Notes)
	for _, state := range []string{"DF.NFD", "transport PIN", "1 of 3 tries"} {
		if got := strings.Count(notes, state); got != 1 {
			t.Errorf("got %q %d times in %s, want it once", state, got, notes)
		}
	}
}
