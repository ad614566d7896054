package verify

import (
	"fmt"
	"slices"
	"strings"

	"github.com/tkpers/tkpers/internal/batch"
	"github.com/tkpers/tkpers/layout"
	"github.com/tkpers/tkpers/writer"
)

func checkMembership(s *subject) Outcome {
	switch {
	case s.numberFault != nil:
		return Fail.because("a card without an ICCSN is not in the batch")
	case s.record == nil:
		return Fail.because("card %v is not in the batch", s.number)
	case s.record.Category != "":
		return Pass.because("KVNR %s, category %s", s.record.KVNR, s.record.Category)
	}
	return Pass.because("KVNR %s", s.record.KVNR)
}

// checkState compares values, so neither timestamps nor compression count.
func checkState(s *subject) Outcome {
	if s.record == nil {
		return NotChecked.because("the batch does not have the card")
	}
	name, differences := "before", s.differencesFrom(s.record.State)
	if s.record.Update != nil {
		after := s.differencesFrom(s.record.After())
		switch {
		case len(after) == 0 && len(differences) == 0:
			return NotChecked.because("what could be read is the same in both states")
		case len(after) < len(differences):
			name, differences = "after", after
		}
	}
	_, unread := compareNFDM(s.Card, s.record.Card(s.Card.Generation))
	if !slices.Contains(s.parsed, layout.GVD) {
		unread = slices.Insert(unread, 0, "GVD")
	}
	switch {
	case len(differences) > 0:
		return Fail.because("neither state; nearest is %q, but %s", name, strings.Join(differences, "; "))
	case s.hidden():
		return Note.because("%s state by its lock; the data are not checked", name)
	case len(unread) > 0:
		return Note.because("%s state; not checked: %s", name, strings.Join(unread, ", "))
	}
	return Pass.because("%s state", name)
}

func (s *subject) differencesFrom(state batch.State) (found []string) {
	if s.Card.Locked != state.Locked {
		found = append(found, fmt.Sprintf("%v is %s on the card and %s in the batch", layout.DFHCA, lockName(s.Card.Locked), lockName(state.Locked)))
	}
	if s.hidden() {
		return found
	}
	for _, name := range vsdFiles {
		if !slices.Contains(s.parsed, name) && (name != layout.GVD || !writer.Protected(s.Card.Files[name])) {
			found = append(found, fmt.Sprintf("%s holds no data that can be read", name))
		}
	}
	card := state.Card(s.Card.Generation)
	want := readDocuments(card)
	inNFDM, _ := compareNFDM(s.Card, card)
	return slices.Concat(found, s.differences(&want.Data, "on the card", "in the batch"), inNFDM)
}

func lockName(locked bool) string {
	if locked {
		return "locked"
	}
	return "unlocked"
}
