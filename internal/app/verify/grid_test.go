package verify

import (
	"testing"

	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/layout"
	"github.com/tkpers/tkpers/layout/vsd"
)

func TestTheGridFillsAsCardsCome(t *testing.T) {
	type shown struct {
		state  PlaceState
		result report.Verdict
	}
	hidden := of("091", 9)
	for _, name := range statusAndVSD {
		delete(hidden.Files, name)
	}
	wrongData := changed(vsd.KVNR, must(vsd.Parse(of("030", 1))).KVNR)
	for name, c := range map[string]struct {
		cards []layout.Card
		code  string
		want  shown
	}{
		"another card came":     {[]layout.Card{of("012", 1)}, "013", shown{state: Missing}},
		"a sound card":          {[]layout.Card{of("012", 1)}, "012", shown{Filled, report.Incomplete}},
		"the worse of two":      {[]layout.Card{of("030", 2), wrongData}, "030", shown{Filled, report.Fail}},
		"a virtual card":        {nil, "093", shown{state: Virtual}},
		"a card that is locked": {[]layout.Card{hidden}, "091", shown{state: Presumed}},
	} {
		d := must(newDelivery("tu"))
		var latest Intake
		d.physical, d.watch = true, func(now Intake) { latest = now }
		d.show(report.Message{})
		for _, card := range c.cards {
			d.show(d.addAndTell(report.Msg("a card"), evidence{Card: card}))
		}
		var got shown
		for _, place := range latest.Grid {
			if place.Category.Code == c.code {
				got = shown{place.State, place.Result}
			}
		}
		if got != c.want || latest.Read != len(c.cards) {
			t.Errorf("%s: got %v after %d cards, want %v after %d", name, got, latest.Read, c.want, len(c.cards))
		}
	}
}
