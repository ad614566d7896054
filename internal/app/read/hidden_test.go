package read

import (
	"fmt"
	"slices"
	"strings"
	"testing"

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
