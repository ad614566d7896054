package export_test

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/tkpers/tkpers/internal/app/export"
	"github.com/tkpers/tkpers/internal/app/print"
	"github.com/tkpers/tkpers/internal/batch"
	"github.com/tkpers/tkpers/internal/report"
)

// withFirstReplaced makes a batch of the records, whose first has a successor.
func withFirstReplaced(t *testing.T, records ...batch.Record) export.Options {
	t.Helper()
	o, successor := options(t, records...), card("Eva", 9)
	followUp := must(batch.Open(options(t, successor).Batch))
	intent := batch.Intent{FollowUp: followUp.Dir}
	intent.Cards = []batch.Replacement{{ICCSN: records[0].ICCSN, Why: batch.Lost, Successor: successor.ICCSN, Batch: "next"}}
	if err := must(batch.Open(o.Batch)).Intend(followUp, intent); err != nil {
		t.Fatal(err)
	}
	return o
}

func TestReplacedCardsAreNotMadeAgain(t *testing.T) {
	for name, run := range map[string]func(export.Options, report.UI) (int, error){
		"package": func(o export.Options, ui report.UI) (int, error) {
			result, err := export.Run(t.Context(), o, ui)
			return result.Cards, err
		},
		"fronts": func(o export.Options, ui report.UI) (int, error) {
			result, err := print.Run(t.Context(), print.Options{Batch: o.Batch, Cards: o.Cards}, ui)
			return result.Cards, err
		},
	} {
		var warnings []string
		ui := report.UI{OnWarning: func(m report.Message) { warnings = append(warnings, m.String()) }}
		o := withFirstReplaced(t, card("Eva", 1), card("Ida", 3))
		o.Cards = []batch.CardName{"1"}
		if _, err := run(o, ui); err == nil || !strings.Contains(err.Error(), "not made again") || isSealed(o) {
			t.Errorf("%s: got %v and sealed %v for a card that is named", name, err, isSealed(o))
		}
		o.Cards = nil
		if cards, err := run(o, ui); cards != 1 || err != nil {
			t.Errorf("%s: got %d cards and %v, want 1", name, cards, err)
		}
		if _, err := os.Stat(filepath.Join(o.Dir, first)); err == nil {
			t.Errorf("%s: the replaced card was exported", name)
		}
		if !slices.ContainsFunc(warnings, func(w string) bool { return strings.Contains(w, first+" was replaced") }) {
			t.Errorf("%s: the warnings %q lack the replaced card", name, warnings)
		}
		if _, err := run(withFirstReplaced(t, card("Eva", 1)), ui); err == nil || !strings.Contains(err.Error(), "every physical card") {
			t.Errorf("%s: got %v for a batch without other cards", name, err)
		}
	}
}
