package verify

import (
	"maps"
	"testing"
	"time"

	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/layout"
	"github.com/tkpers/tkpers/layout/nfdm"
)

func withNFDM(kind nfdm.Kind, firstName string, written time.Time) layout.Card {
	card, d := sound(), person
	d.Vorname = firstName
	maps.Copy(card.Files, must(nfdm.Build(kind, must(nfdm.Auto(kind, &d, written)), written)))
	return card
}

func TestStateComparesNFDAndDPE(t *testing.T) {
	for _, kind := range []nfdm.Kind{nfdm.NFD, nfdm.DPE} {
		index := indexOf(t, withNFDM(kind, "Ada", made), nil)
		holding := func(file layout.File) layout.Card {
			card := sound()
			card.Files[kind.File()] = file
			return card
		}
		for _, c := range []struct {
			card   layout.Card
			result report.Verdict
			detail string
		}{
			{withNFDM(kind, "Ada", made.Add(25*time.Hour)), report.Pass, "before state"},
			{withNFDM(kind, "Eva", made), report.Fail, `/Versicherter/Vorname is "Eva" on the card and "Ada" in the batch`},
			{holding(layout.File{}), report.Fail, string(kind.File()) + " is empty"},
			{holding(layout.File{Data: []byte{0, 2, 1, 1}}), report.Fail, string(kind.File()) + ": offset"},
			{holding(layout.File{Unreadable: "protected"}), report.Note, "not checked: " + kind.String()},
			{sound(), report.Note, "not checked: " + kind.String()},
		} {
			expectation{"state", c.result, c.detail}.in(t, must(judgeCard(evidence{Card: c.card}, index)))
		}
	}
}
