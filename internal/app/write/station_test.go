package write_test

import (
	"bytes"
	"context"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/tkpers/tkpers/iccsn"
	"github.com/tkpers/tkpers/internal/app/build"
	"github.com/tkpers/tkpers/internal/app/sim"
	"github.com/tkpers/tkpers/internal/app/write"
	"github.com/tkpers/tkpers/internal/batch"
	"github.com/tkpers/tkpers/internal/batch/journal"
	"github.com/tkpers/tkpers/internal/keys"
	"github.com/tkpers/tkpers/internal/order"
	"github.com/tkpers/tkpers/internal/reader"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/kdf"
	"github.com/tkpers/tkpers/layout"
	"github.com/tkpers/tkpers/writer/apdu"
	"github.com/tkpers/tkpers/writer/virtual"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// bench is a batch and an unwritten card for each of its records.
type bench struct {
	*batch.Batch
	*batch.Keyring
	records []batch.Record
	cards   []*virtual.Card
	ui      report.UI
}

func example(t *testing.T, flags order.Options) bench {
	t.Helper()
	return newBench(t, "../../../examples/order.csv", flags)
}

func newBench(t *testing.T, orderPath string, flags order.Options) bench {
	t.Helper()
	return benchOf(t, build.Options{Order: orderPath, Settings: flags})
}

func benchOf(t *testing.T, o build.Options) bench {
	t.Helper()
	o.Settings.IssuerID, o.Settings.IK, o.Settings.IssuerName, o.Settings.KVNRPrefix = "00123", "109500969", "Testkasse", "A0106"
	o.Dir, o.NoPDF = filepath.Join(t.TempDir(), "batch"), true
	if built, err := build.Run(t.Context(), o, report.UI{}); err != nil || built.Faults != nil {
		t.Fatal(built.Faults, err)
	}
	b := bench{Batch: must(batch.Open(o.Dir))}
	b.Keyring = must(b.Batch.Keyring(keys.Options{}))
	for r, err := range b.Records() {
		b.records = append(b.records, must(r, err))
		b.cards = append(b.cards, must(sim.Card(b.Keyring, r, sim.Options{Unwritten: true})))
	}
	return b
}

// stack is a slot that an operator feeds.
type stack []reader.Card

func (*stack) Name() string { return "stack" }

func (s *stack) Next(context.Context) (card reader.Card, err error) {
	if len(*s) == 0 {
		return nil, io.EOF
	}
	card, *s = (*s)[0], (*s)[1:]
	return card, nil
}

// presented is a card in a slot, which is pulled when it has run pullAt commands.
type presented struct {
	*virtual.Card
	pullAt int
}

func (p *presented) Transmit(command []byte) ([]byte, error) {
	answer, err := p.Card.Transmit(command)
	p.pullAt--
	if p.pullAt == 0 {
		return nil, apdu.ErrRemoved
	}
	return answer, err
}

func (p *presented) Close() error {
	p.Reset()
	return nil
}

func present(cards ...*virtual.Card) (s stack) {
	for _, card := range cards {
		s = append(s, &presented{Card: card})
	}
	return s
}

func (b bench) run(t *testing.T, o write.Options, cards stack) (events []write.Event, sum write.Result) {
	t.Helper()
	o.Batch = b.Dir
	sum = must(write.RunOn(t.Context(), o, b.collect(&events), nil, &cards))
	return events, sum
}

// collect returns the bench's UI, which also appends each event to events.
func (b bench) collect(events *[]write.Event) report.UI {
	ui := b.ui
	ui.OnEvent = func(e report.Event) {
		*events = append(*events, e.(write.Event))
		b.ui.Report(e)
	}
	return ui
}

// expect reports a value that is not the wanted one.
func expect[T comparable](t *testing.T, what string, got, want T) {
	t.Helper()
	if got != want {
		t.Errorf("%s: got %+v, want %+v", what, got, want)
	}
}

func expectText(t *testing.T, got report.Message, want string) {
	t.Helper()
	if !strings.Contains(got.String(), want) {
		t.Errorf("got %q, want %q in it", got, want)
	}
}

func text(messages []report.Message) string { return report.List("\n", messages).String() }

func (b bench) last(n iccsn.ICCSN) journal.Entry {
	return must(journal.Of(b.Batch)).Card(n).Last
}

func holds(card *virtual.Card, want layout.Card) bool {
	got := card.Content()
	for name, file := range want.Files {
		if !bytes.Equal(got.Files[name].Data, file.Data) {
			return false
		}
	}
	return got.Locked == want.Locked
}

var (
	writing = write.Options{Action: journal.Write}
	restore = write.Options{Action: journal.Restore}
)

func TestWriteGoesOnWhereItStopped(t *testing.T) {
	b := example(t, order.Options{})
	if _, sum := b.run(t, write.Options{Action: journal.Write, Count: 1}, present(b.cards[2], b.cards[1])); sum != (write.Result{Done: 1, Remaining: 2}) {
		t.Errorf("first run: %+v", sum)
	}
	// The run ends with the last open card, and leaves the third in the stack.
	events, sum := b.run(t, writing, present(b.cards[1], b.cards[0], b.cards[2]))
	expect(t, "second run", sum, write.Result{Done: 2})
	expect(t, "name", events[1].Name, "Dr. Jördis von Müßig-Probe")
	expect(t, "remaining", events[0].Remaining, 1)
	for i, r := range b.records {
		if !holds(b.cards[i], r.Card(layout.G21)) || b.last(r.ICCSN).Result != journal.Done {
			t.Errorf("card %v is not written and journalled", r.ICCSN)
		}
	}
}

func TestTheCardDecidesNotTheJournal(t *testing.T) {
	b := example(t, order.Options{})
	b.run(t, writing, present(b.cards...))
	again := must(sim.Card(b.Keyring, b.records[0], sim.Options{Unwritten: true}))
	if _, sum := b.run(t, writing, present(again)); sum.Repeated != 1 || !holds(again, b.records[0].Card(layout.G21)) {
		t.Errorf("%+v", sum)
	}
}

func TestRestoreAfterAPullAtEveryCommand(t *testing.T) {
	b := example(t, order.Options{})
	n := b.records[0].ICCSN
	for _, locked := range []bool{false, true} {
		original := b.cards[0].Content()
		original.Locked = locked
		for at, finished := 1, false; !finished; at++ {
			for _, name := range []string{batch.BackupDir, batch.JournalFile} {
				if err := os.RemoveAll(b.Path(name)); err != nil {
					t.Fatal(err)
				}
			}
			card := must(virtual.New(original, layout.Secrets{Keys: kdf.New(kdf.Gematik).Derive(n)}))
			_, sum := b.run(t, writing, stack{&presented{card, at}})
			finished = sum.Done == 1
			if finished != (b.last(n).Result == journal.Done) {
				t.Fatalf("pulled at %d: %+v, and the journal has %+v", at, sum, b.last(n))
			}
			b.run(t, writing, present(card))
			if _, sum := b.run(t, restore, present(card)); sum != (write.Result{Done: 1}) || !holds(card, original) {
				t.Fatalf("locked %v, pulled at %d: not restored, %+v", locked, at, sum)
			}
		}
	}
}

func TestCardsThatAreLeftUntouched(t *testing.T) {
	b := example(t, order.Options{})
	for _, c := range []struct {
		card    *virtual.Card
		options write.Options
		want    string
	}{
		{example(t, order.Options{FirstSerial: "50"}).cards[1], writing, "is not in the batch"},
		{example(t, order.Options{Variant: "atos"}).cards[1], writing, "by variant gematik"},
		{b.cards[0], restore, "never written"},
	} {
		before := c.card.Content()
		events, sum := b.run(t, c.options, present(c.card))
		expectText(t, events[0].Reason, c.want)
		expect(t, c.want+": failed", sum.Failed, 1)
		expect(t, c.want+": untouched", holds(c.card, before), true)
		expect(t, c.want+": has a backup", b.HasBackup(events[0].ICCSN), false)
	}
}

func TestOtherGenerationIsWrittenWithAWarning(t *testing.T) {
	g2 := example(t, order.Options{Generation: "g2"})
	if events, sum := example(t, order.Options{}).run(t, writing, present(g2.cards[0])); sum.Done != 1 || len(events[0].Warnings) != 1 {
		t.Errorf("%+v", events)
	}
}

func TestSecondRunOnABatchIsRefused(t *testing.T) {
	b := example(t, order.Options{})
	var second, rebuild error
	during := watch(b.cards[0], func() {
		_, second = write.Run(t.Context(), write.Options{Batch: b.Dir, Action: journal.Write, Transport: b.cards[1]}, report.UI{})
		_, rebuild = batch.Create(b.Dir)
	})
	b.run(t, writing, stack{during})
	if second == nil {
		t.Error("a second run opened the batch")
	}
	if rebuild == nil {
		t.Error("a build may replace the batch")
	}
}
