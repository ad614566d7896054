package write_test

import (
	"errors"
	"path/filepath"
	"slices"
	"testing"

	"github.com/tkpers/tkpers/internal/app/build"
	"github.com/tkpers/tkpers/internal/app/write"
	"github.com/tkpers/tkpers/internal/batch/journal"
	"github.com/tkpers/tkpers/internal/order"
	"github.com/tkpers/tkpers/internal/reader/role"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/layout"
	"github.com/tkpers/tkpers/writer"
)

func TestTheZeroUIWorks(t *testing.T) {
	b := example(t, order.Options{})
	for name, c := range map[string]struct {
		options write.Options
		want    write.Result
	}{
		"virtual cards":           {write.Options{Action: journal.Write, Virtual: true}, write.Result{Done: 3}},
		"a given card":            {write.Options{Action: journal.Write, Transport: b.cards[0]}, write.Result{Done: 1, Remaining: 2}},
		"a run that has a notice": {write.Options{Action: journal.Update, Virtual: true}, write.Result{}},
	} {
		c.options.Batch = b.Dir
		got, err := write.Run(t.Context(), c.options, report.UI{})
		if err != nil || got != c.want {
			t.Errorf("%s: got %+v and %v, want %+v", name, got, err, c.want)
		}
	}
}

func TestAGivenCardGetsItsEmergencyData(t *testing.T) {
	path, pkiDir := orderOfRow(t, "", "auto"), filepath.Join(t.TempDir(), "pki")
	b := benchOf(t, build.Options{Order: path, PKI: pkiDir})
	card := b.cards[0]
	o := write.Options{Batch: b.Dir, Action: journal.Write, Transport: card}
	var events []write.Event
	must(write.Run(t.Context(), o, b.collect(&events)))
	if e := events[0]; e.Result != journal.Incomplete || !errors.Is(e.Reason, writer.ErrNoRole) {
		t.Errorf("without a role: got %v, want it incomplete for lack of one", e)
	}
	o.Role.PKI = pkiDir
	if got := must(write.Run(t.Context(), o, report.UI{})); got != (write.Result{Done: 1}) {
		t.Errorf("with a role: got %+v, want one card done", got)
	}
	if !agreeOn(card.Content(), b.records[0].Card(layout.G21), slices.Concat(parts...)...) {
		t.Error("the card does not hold its VSD, NFD and DPE")
	}
}

func TestAnEventWrapsTheFailure(t *testing.T) {
	events, _ := example(t, order.Options{}).run(t, writing, present(example(t, order.Options{Variant: "atos"}).cards[0]))
	if reason := events[0].Reason; !errors.Is(reason, writer.ErrKeys) || reason.Advice() == "" {
		t.Errorf("got %v, want ErrKeys with advice", reason)
	}
}

func TestOptionsThatDoNotGoTogether(t *testing.T) {
	readers := []string{"left"}
	for name, o := range map[string]write.Options{
		"no action":               {},
		"a negative count":        {Action: journal.Write, Count: -1},
		"a tiny limit":            {Action: journal.Write, MaxAPDU: 5},
		"virtual with a reader":   {Action: journal.Write, Virtual: true, Readers: readers},
		"a card and a reader":     {Action: journal.Write, Transport: newBlank(), Readers: readers},
		"virtual restore":         {Action: journal.Restore, Virtual: true},
		"a question, no script":   {Action: journal.Write, AskICCSN: true},
		"a script, no reader":     {Action: journal.Write, Script: "s"},
		"a script with a restore": {Action: journal.Restore, Script: "s", Readers: readers},
		"a script with an update": {Action: journal.Update, Script: "s", Readers: readers},
		"two roles":               {Action: journal.Write, Role: role.Options{PKI: "pki", HBA: "right"}},
	} {
		if _, err := write.Run(t.Context(), o, report.UI{}); !errors.As(err, new(report.UsageError)) {
			t.Errorf("%s: got %v, want a usage error", name, err)
		}
	}
}
