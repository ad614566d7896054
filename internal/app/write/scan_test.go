package write_test

import (
	"context"
	"io"
	"os"
	"strings"
	"testing"

	"github.com/tkpers/tkpers/iccsn"
	"github.com/tkpers/tkpers/internal/app/status"
	"github.com/tkpers/tkpers/internal/app/write"
	"github.com/tkpers/tkpers/internal/batch"
	"github.com/tkpers/tkpers/internal/batch/journal"
	"github.com/tkpers/tkpers/internal/order"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/layout"
	"github.com/tkpers/tkpers/writer/virtual"
)

var scanning = write.Options{Action: journal.Write, Scan: true, Operator: "Erika Muster"}

// enter lets the bench's operator answer with the lines, and then end the input.
func (b *bench) enter(lines ...string) {
	b.ui.OnQuestion = func(context.Context, report.Question) (line string, err error) {
		if len(lines) == 0 {
			return "", io.EOF
		}
		line, lines = lines[0], lines[1:]
		return line, nil
	}
}

func (b bench) codes() string {
	var codes []string
	must(journal.Visit(b.Batch, func(e journal.Entry) {
		if e.Code != "" {
			codes = append(codes, string(e.Code))
		}
	}))
	return strings.Join(codes, " ")
}

func TestScanLeavesAChipWithAnotherNumberUntouched(t *testing.T) {
	b := example(t, order.Options{})
	first, second := b.records[0].ICCSN.String(), b.records[1].ICCSN.String()
	before := b.cards[1].Content()
	b.enter(first, "77", "what", "", "]C0"+first[:10]+" "+first[10:], "03")
	events, sum := b.run(t, scanning, present(b.cards[1], b.cards[1], b.cards[1], b.cards[0], b.cards[2], b.cards[1]))
	wantReasons(t, events, "printed with "+first+", and its chip has "+second, "ends in 77", `read as "what"`, "", "")
	expect(t, "totals", sum, write.Result{Done: 2, Failed: 3, Remaining: 1})
	expect(t, "untouched", holds(b.cards[1], before), true)
	expect(t, "its last result", b.last(b.records[1].ICCSN).Result, "")
	expect(t, "operator", b.last(b.records[0].ICCSN).Operator, "Erika Muster")
	expect(t, "codes", b.codes(), "other-print unknown-number unknown-number")
}

func TestScanGivesABlankCardItsRecord(t *testing.T) {
	b := example(t, order.Options{})
	o, blank, refused := b.scripted(), newBlank(), newBlank()
	o.Scan = true
	b.enter("3", "3", "1")
	events, _ := b.run(t, o, append(stack{blank, refused}, present(b.cards[0])...))
	wantReasons(t, events, "", "no other card may get it", "already has an ICCSN")
	expect(t, "ICCSN", must(blank.Card().Content().ICCSN()), b.records[2].ICCSN)
	expect(t, "codes", b.codes(), "no-record not-blank")
}

func TestRejectsNameNoRealCardAndDoNotSealTheBatch(t *testing.T) {
	const number = "80276001011234567890"
	b := example(t, order.Options{})
	content := b.cards[0].Content()
	content.Files[layout.GDO] = layout.File{Data: layout.BuildGDO(must(iccsn.Parse(number)))}
	realCard := must(virtual.New(content, layout.Secrets{}))
	b.run(t, writing, present(realCard, example(t, order.Options{FirstSerial: "50"}).cards[1]))
	b.enter("1", number, number[1:])
	b.run(t, scanning, present(realCard, b.cards[0], b.cards[0]))
	must(0, must(journal.Of(b.Batch)).Append(journal.Entry{Result: journal.TurnedAway, Reason: "it gave 5A0A" + number}))
	expect(t, "codes", b.codes(), "not-test-card not-in-batch not-test-card unknown-number unknown-number")
	if text := string(must(os.ReadFile(b.Path(batch.JournalFile)))); strings.Contains(text, number[10:]) {
		t.Errorf("the journal names a real card:\n%s", text)
	}

	release := func() error { return b.Release(func(func() error) error { return nil }) }
	expect(t, "release", release(), nil)
	must(batch.Create(b.Dir)).Discard()
	must(0, must(journal.Of(b.Batch)).See(b.records[0].ICCSN, "stack"))
	if release() == nil {
		t.Error("the entry of a card does not seal the batch")
	}
}

func TestAReplacedCardIsTakenOnlyToBeRestored(t *testing.T) {
	b := example(t, order.Options{})
	b.run(t, writing, present(b.cards[0]))
	next := example(t, order.Options{FirstSerial: "100"})
	intent := batch.Intent{FollowUp: next.Dir}
	for _, r := range b.records[:2] {
		intent.Cards = append(intent.Cards, batch.Replacement{ICCSN: r.ICCSN, Why: batch.Lost, Successor: must(iccsn.New("88123", r.ICCSN.Serial()+100))})
	}
	must(0, b.Intend(next.Batch, intent))
	cards := must(status.Run(t.Context(), status.Options{Batch: b.Dir}, report.UI{}))
	expect(t, "replaced cards", len(cards.WithState(journal.StateReplaced)), 2)
	for _, action := range []journal.Action{journal.Write, journal.Update} {
		events, _ := b.run(t, write.Options{Action: action}, present(b.cards[1]))
		wantReasons(t, events, "80276881230000000102")
	}
	if _, sum := b.run(t, writing, present(b.cards[2])); sum != (write.Result{Done: 1}) {
		t.Errorf("a replaced card is still open: %+v", sum)
	}
	if _, sum := b.run(t, restore, present(b.cards[0])); sum.Done != 1 {
		t.Errorf("restoring: %+v", sum)
	}
	expect(t, "codes", b.codes(), "replaced replaced")
}

func TestScanAsksForNoLineAfterTheLastCard(t *testing.T) {
	b := example(t, order.Options{})
	for name, c := range map[string]struct {
		options write.Options
		lines   []string
	}{
		"the count is reached":           {write.Options{Count: 1}, []string{"1"}},
		"a failed card counts":           {write.Options{Count: 2}, []string{"77", "2"}},
		"no card is open":                {write.Options{}, []string{"1", "2", "3"}},
		"no virtual card is left to try": {write.Options{}, []string{"1", "77", "3"}},
	} {
		o, asked := c.options, 0
		o.Batch, o.Action, o.Virtual, o.Scan = b.Dir, journal.Write, true, true
		b.enter(c.lines...)
		sum := must(write.Run(t.Context(), o, report.UI{OnQuestion: func(ctx context.Context, q report.Question) (string, error) {
			asked++
			return b.ui.Ask(ctx, q)
		}}))
		expect(t, name+": cards", sum.Done+sum.Failed, len(c.lines))
		expect(t, name+": questions", asked, len(c.lines))
	}
}
