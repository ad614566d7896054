package write_test

import (
	"crypto/x509"
	"math/big"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/tkpers/tkpers/internal/app/write"
	"github.com/tkpers/tkpers/internal/batch"
	"github.com/tkpers/tkpers/internal/batch/journal"
	"github.com/tkpers/tkpers/internal/order"
	"github.com/tkpers/tkpers/internal/order/catalog"
	"github.com/tkpers/tkpers/internal/order/draft"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/layout"
	"github.com/tkpers/tkpers/writer/virtual"
)

var (
	update = write.Options{Action: journal.Update}
	revert = write.Options{Action: journal.Revert}
)

func tuSet(t *testing.T) bench {
	t.Helper()
	path := filepath.Join(t.TempDir(), "order.xlsx")
	must(draft.Write(t.Context(), draft.Options{Path: path, Set: must(catalog.Set("tu", false))}))
	return newBench(t, path, order.Options{Time: "2026-03-01T12:00:00Z"})
}

func (b bench) find(category string) int {
	return slices.IndexFunc(b.records, func(r batch.Record) bool { return r.Category == category })
}

func TestEachCategoryEndsAsItBegan(t *testing.T) {
	b := tuSet(t)
	physical := b.cards[:b.find("093")]
	var written []layout.Card
	if _, sum := b.run(t, writing, present(physical...)); sum != (write.Result{Done: 50, Incomplete: 4}) {
		t.Fatalf("write: %+v", sum)
	}
	for _, card := range physical {
		written = append(written, card.Content())
	}
	b.run(t, update, present(physical...))
	for i, card := range physical {
		r := b.records[i]
		if !holds(card, r.After().Card(layout.G21)) || holds(card, written[i]) != strings.HasPrefix(r.Category, "08") {
			t.Errorf("category %s is not in its state after the update", r.Category)
		}
	}
	b.run(t, revert, present(physical...))
	for i, card := range physical {
		if !holds(card, written[i]) || !holds(card, b.records[i].Card(layout.G21)) {
			t.Errorf("category %s does not end as it began", b.records[i].Category)
		}
	}
}

func TestEachActionWorksFromAnyState(t *testing.T) {
	b := tuSet(t)
	for _, category := range []string{"017", "090", "091", "092"} {
		i := b.find(category)
		for _, o := range []write.Options{update, revert, writing} {
			for _, locked := range []bool{false, true} {
				start, want := b.cards[i].Content(), b.records[i].State
				start.Locked = locked
				if o.Action == journal.Update {
					want = b.records[i].After()
				}
				card := must(virtual.New(start, must(b.Secrets(b.records[i].ICCSN))))
				if events, _ := b.run(t, o, present(card)); events[0].Result != journal.Done || !holds(card, want.Card(layout.G21)) {
					t.Errorf("%s of %s, locked %v: %+v", o.Action, category, locked, events)
				}
			}
		}
	}
}

func TestVirtualCategoryIsNotWritten(t *testing.T) {
	b := tuSet(t)
	card := b.cards[b.find("101")]
	before := card.Content()
	if events, _ := b.run(t, writing, present(card)); !strings.Contains(events[0].Reason.String(), "virtual category") || !holds(card, before) {
		t.Errorf("%+v", events)
	}
}

func TestCertificateDatesCompleteACard(t *testing.T) {
	b := tuSet(t)
	key := autKey()
	for _, c := range []struct {
		category, from, until string
		want                  journal.Result
	}{
		{"082", "2027-01-01T00:00:00Z", "2027-12-31T23:59:59Z", journal.Done},
		{"082", "2027-01-01T00:00:00+01:00", "2027-12-31T23:59:59+01:00", journal.Done},
		{"082", "2026-01-01T00:00:00Z", "2027-12-31T23:59:59Z", journal.Incomplete},
		{"083", "2021-05-05T00:00:00Z", "2025-12-31T23:59:59Z", journal.Done},
		{"084", "2021-05-05T00:00:00Z", "2025-12-31T23:59:59Z", journal.Incomplete},
		{"085", "2025-01-01T00:00:00Z", "2029-12-31T23:59:59Z", journal.Incomplete},
	} {
		template := &x509.Certificate{
			SerialNumber: big.NewInt(1), NotBefore: must(time.Parse(time.RFC3339, c.from)), NotAfter: must(time.Parse(time.RFC3339, c.until)),
		}
		i := b.find(c.category)
		content := b.cards[i].Content()
		der := must(x509.CreateCertificate(nil, template, template, key.Public(), key))
		for _, zeros := range []int{0, 100} {
			content.Files[layout.AUTR2048] = layout.File{Data: slices.Concat(der, make([]byte, zeros))}
			if events, _ := b.run(t, writing, present(must(virtual.New(content, must(b.Secrets(b.records[i].ICCSN)))))); events[0].Result != c.want {
				t.Errorf("%+v, followed by %d zeros: got %+v", c, zeros, events[0])
			}
		}
	}
}

func TestAnUpdateWarnsOfAWriteThatIsNotDone(t *testing.T) {
	b := example(t, order.Options{})
	b.run(t, writing, present(b.cards[0]))
	for left, state := range map[journal.Result]journal.State{
		journal.Incomplete: journal.StateIncomplete, journal.Failed: journal.StateFailed, journal.Started: journal.StateUnfinished,
	} {
		must(0, must(journal.Of(b.Batch)).Append(journal.Entry{ICCSN: b.records[0].ICCSN, Action: journal.Write, Result: left}))
		for _, o := range []write.Options{update, revert} {
			name := string(o.Action) + " after " + string(left)
			events, sum := b.run(t, o, present(b.cards[0]))
			expect(t, name, sum, write.Result{Done: 1})
			got, reason := b.firstState()
			expect(t, name+": state", got, state)
			expectText(t, report.List("; ", events[0].Warnings), reason.String())
		}
	}
	b.run(t, writing, present(b.cards[0]))
	events, _ := b.run(t, update, present(b.cards[0]))
	expect(t, "warnings after a whole write", report.List("; ", events[0].Warnings).String(), "it has no update, so it gets its only state")
}
