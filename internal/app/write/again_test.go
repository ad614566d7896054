package write_test

import (
	"bytes"
	"encoding/json"
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/tkpers/tkpers/internal/app/sim"
	"github.com/tkpers/tkpers/internal/app/write"
	"github.com/tkpers/tkpers/internal/batch"
	"github.com/tkpers/tkpers/internal/batch/journal"
	"github.com/tkpers/tkpers/internal/order"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/layout"
	"github.com/tkpers/tkpers/writer/virtual"
)

func (b bench) firstState() (journal.State, report.Message) {
	return must(journal.Of(b.Batch)).Card(b.records[0].ICCSN).State()
}

func (b bench) unwritten(record int) *virtual.Card {
	return must(sim.Card(b.Keyring, b.records[record], sim.Options{Unwritten: true}))
}

// editFile replaces the first match in a file of the batch.
func (b bench) editFile(t *testing.T, name, from, to string) {
	t.Helper()
	data := string(must(os.ReadFile(b.Path(name))))
	if !strings.Contains(data, from) {
		t.Fatalf("%s lacks %q", name, from)
	}
	if err := os.WriteFile(b.Path(name), []byte(strings.Replace(data, from, to, 1)), 0o600); err != nil {
		t.Fatal(err)
	}
}

// inFormat1 returns the example as a batch without identity and checksums.
func inFormat1(t *testing.T) bench {
	t.Helper()
	b := example(t, order.Options{})
	manifest := fmt.Sprintf(`{"format":1,"count":%d,"settings":%s}`, b.Count, must(json.Marshal(b.Settings)))
	if err := os.WriteFile(b.Path(batch.ManifestFile), []byte(manifest), 0o600); err != nil {
		t.Fatal(err)
	}
	b.Batch = must(batch.Open(b.Dir))
	return b
}

func TestASecondChipIsToldAndNotCounted(t *testing.T) {
	b := example(t, order.Options{})
	events, sum := b.run(t, write.Options{Action: journal.Write, Count: 3}, present(b.cards[0], b.cards[0], b.unwritten(0), b.cards[1]))
	expect(t, "totals", sum, write.Result{Done: 1, Repeated: 2, Remaining: 2})
	for i, e := range events {
		expect(t, fmt.Sprint("unchanged ", i), strings.Contains(e.String(), "needed no change"), i == 1)
		expect(t, fmt.Sprint("warned ", i), strings.Contains(text(e.Warnings), "second chip"), i == 2)
	}
	_, sum = b.run(t, writing, present(b.cards[0]))
	expect(t, "a later run", sum, write.Result{Repeated: 1, Remaining: 2})
	state, reason := b.firstState()
	expect(t, "state", state, journal.StateWritten)
	expectText(t, reason, "second chip")
}

func TestAMendedCardCountsOnce(t *testing.T) {
	b := example(t, order.Options{})
	events, sum := b.run(t, writing, stack{&presented{b.cards[0], 15}, &presented{Card: b.cards[0]}})
	expect(t, "totals", sum, write.Result{Done: 1, Retried: 1, Remaining: 2})
	expect(t, "all went well", sum.OK(), false)
	expect(t, "other data", events[1].OtherData, false)
}

func TestStatusNamesWhatWasNotReadBack(t *testing.T) {
	b := example(t, order.Options{})
	events, _ := b.run(t, write.Options{Action: journal.Write, MaxAPDU: 261}, present(b.cards[0], b.cards[0]))
	if e := events[1]; !slices.Equal(e.NotReadBack, []layout.Name{layout.GVD}) || e.OtherData || e.Unchanged {
		t.Errorf("got %+v", e)
	}
	state, reason := b.firstState()
	expect(t, "state", state, journal.StateWritten)
	expectText(t, reason, "not read back: EF.GVD")

	b.run(t, writing, present(b.cards[0]))
	_, reason = b.firstState()
	expect(t, "reason after a whole check", reason.String(), "")
}

func TestAShortBackupIsNeverSilent(t *testing.T) {
	for want, b := range map[journal.Result]bench{journal.Done: example(t, order.Options{}), journal.Failed: inFormat1(t)} {
		content := b.records[0].Card(layout.G21)
		cut := content.Files[layout.PD].Data[:200]
		content.Files[layout.PD] = layout.File{Data: cut}
		card := must(virtual.New(content, must(b.Secrets(b.records[0].ICCSN))))
		events, _ := b.run(t, writing, present(card))
		expectText(t, report.List("\n", events[0].Warnings), "EF.PD has only 200")

		events, _ = b.run(t, restore, present(card))
		expect(t, "result", events[0].Result, want)
		expect(t, "put back", bytes.Equal(card.Content().Files[layout.PD].Data, cut), want == journal.Done)
		expectText(t, report.List("\n", append(events[0].Warnings, events[0].Reason)), "EF.PD has only 200")
	}
}

func TestAnotherBatchsJournalIsRefused(t *testing.T) {
	journalOf := func(b bench) []byte {
		b.run(t, writing, present(b.cards[0]))
		return must(os.ReadFile(b.Path(batch.JournalFile)))
	}
	bound, unbound := journalOf(example(t, order.Options{})), journalOf(inFormat1(t))
	if !bytes.HasPrefix(unbound, []byte(`{"format":1,"time"`)) {
		t.Errorf("a batch of format 1 got %s", unbound)
	}
	otherNumbers := bytes.ReplaceAll(unbound, []byte("0001\""), []byte("0077\""))
	for b, journals := range map[*batch.Batch][][]byte{example(t, order.Options{}).Batch: {bound, unbound}, inFormat1(t).Batch: {bound, otherNumbers}} {
		for _, content := range journals {
			if err := os.WriteFile(b.Path(batch.JournalFile), content, 0o600); err != nil {
				t.Fatal(err)
			}
			_, err := write.RunOn(t.Context(), write.Options{Batch: b.Dir, Action: journal.Write}, report.UI{}, nil, &stack{})
			expectText(t, report.Of(err), "belongs to another batch")
		}
	}
}

func TestACardThatDoesNotParseIsNotWritten(t *testing.T) {
	for _, action := range []journal.Action{journal.Write, journal.Update} {
		b := inFormat1(t)
		b.editFile(t, batch.CardsFile, `"EF.StatusVD":"30`, `"EF.StatusVD":"31`)
		before := b.cards[0].Content()
		events, _ := b.run(t, write.Options{Action: action}, present(b.cards[0]))
		expectText(t, events[0].Reason, "open transaction")
		expect(t, "untouched", holds(b.cards[0], before), true)
	}
}
