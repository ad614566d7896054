package verify

import (
	"slices"

	"github.com/tkpers/tkpers/internal/batch"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/layout"
	"github.com/tkpers/tkpers/writer"
)

func checkMembership(s *subject) Outcome {
	switch {
	case s.numberFault != nil:
		return fail("a card without an ICCSN is not in the batch")
	case s.record == nil:
		return fail("card %v is not in the batch", s.number)
	case s.record.Category != "":
		return pass("KVNR %s, category %s", s.record.KVNR, s.record.Category)
	}
	return pass("KVNR %s", s.record.KVNR)
}

// checkState compares values, so neither timestamps nor compression count.
func checkState(s *subject) Outcome {
	if s.record == nil {
		return notChecked("the batch does not have the card")
	}
	name, differences := report.Phrase("before"), s.differencesFrom(s.record.State)
	if s.record.Update != nil {
		after := s.differencesFrom(s.record.After())
		switch {
		case len(after) == 0 && len(differences) == 0:
			return notChecked("what could be read is the same in both states")
		case len(after) < len(differences):
			name, differences = "after", after
		}
	}
	inNFDM := compareNFDM(s.Card, s.record.Card(s.Card.Generation))
	unread := inNFDM.unread
	if !slices.Contains(s.parsed, layout.GVD) {
		unread = slices.Insert(unread, 0, "GVD")
	}
	var remarks []report.Message
	if len(unread) > 0 {
		remarks = append(remarks, report.Msg("not checked: %s", report.List(", ", unread)))
	}
	for _, kind := range inNFDM.recoded {
		remarks = append(remarks, report.Msg("the %s has the batch's values, but not its bytes", kind))
	}
	switch {
	case len(differences) > 0:
		return fail("neither state; nearest is %q, but %s", name, report.List("; ", differences))
	case s.hidden():
		return note("%s state by its lock; the data are not checked", name)
	case len(remarks) > 0:
		return note("%s state; %s", name, report.List("; ", remarks))
	}
	return pass("%s state", name)
}

func (s *subject) differencesFrom(state batch.State) (found []report.Message) {
	if s.Card.Locked != state.Locked {
		found = append(found, report.Msg("%v is %s on the card and %s in the batch", layout.DFHCA, lockName(s.Card.Locked), lockName(state.Locked)))
	}
	if s.hidden() {
		return found
	}
	for _, name := range layout.VSDFiles() {
		if !slices.Contains(s.parsed, name) && (name != layout.GVD || !writer.Protected(s.Card.Files[name])) {
			found = append(found, report.Msg("%s holds no data that can be read", name))
		}
	}
	card := state.Card(s.Card.Generation)
	want := readDocuments(card)
	inNFDM := compareNFDM(s.Card, card).differences
	return slices.Concat(found, s.differences(&want.Data, "on the card", "in the batch"), inNFDM)
}

func lockName(locked bool) report.Phrase {
	if locked {
		return "locked"
	}
	return "unlocked"
}
