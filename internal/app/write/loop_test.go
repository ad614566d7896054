package write_test

import (
	"context"
	"io"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/tkpers/tkpers/internal/app/sim"
	"github.com/tkpers/tkpers/internal/app/write"
	"github.com/tkpers/tkpers/internal/batch"
	"github.com/tkpers/tkpers/internal/batch/journal"
	"github.com/tkpers/tkpers/internal/order"
	"github.com/tkpers/tkpers/internal/reader"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/layout"
	"github.com/tkpers/tkpers/writer/virtual"
)

// midCard is a command of a first write at which the card is known and not yet finished.
const midCard = 12

// watched is a card in a slot that calls midway before its command midCard.
type watched struct {
	presented
	sent   int
	midway func()
}

func watch(card *virtual.Card, midway func()) *watched {
	return &watched{presented: presented{Card: card}, midway: midway}
}

func (w *watched) Transmit(command []byte) ([]byte, error) {
	w.sent++
	if w.sent == midCard {
		w.midway()
	}
	return w.presented.Transmit(command)
}

// chute is a slot that waits for its cards, as a reader does.
type chute chan reader.Card

func chuteWith(cards ...reader.Card) chute {
	c := make(chute, len(cards)+1)
	for _, card := range cards {
		c <- card
	}
	return c
}

func (chute) Name() string { return "chute" }

func (c chute) Next(ctx context.Context) (reader.Card, error) {
	select {
	case card, open := <-c:
		if !open {
			return nil, io.EOF
		}
		return card, nil
	case <-ctx.Done():
		return nil, ctx.Err()
	}
}

// serve runs a station on several slots, and returns the results in the order of their reports.
func (b bench) serve(ctx context.Context, o write.Options, slots ...reader.Stack) (results []journal.Result, sum write.Result) {
	var events []write.Event
	o.Batch = b.Dir
	sum = must(write.RunOn(ctx, o, b.collect(&events), nil, slots...))
	for _, e := range events {
		results = append(results, e.Result)
	}
	return results, sum
}

func (b bench) written(i int) bool { return holds(b.cards[i], b.records[i].Card(layout.G21)) }

func TestReadersWorkInParallelUntilTheLastOpenCard(t *testing.T) {
	b := example(t, order.Options{})
	var all sync.WaitGroup
	slots := []reader.Stack{chuteWith()} // this one never gets a card
	for _, card := range b.cards {
		all.Add(1)
		slots = append(slots, chuteWith(watch(card, func() { all.Done(); all.Wait() })))
	}
	var remaining []int
	b.ui.OnEvent = func(e report.Event) { remaining = append(remaining, e.(write.Event).Remaining) }
	if _, sum := b.serve(t.Context(), writing, slots...); sum != (write.Result{Done: 3}) || !slices.Equal(remaining, []int{2, 1, 0}) {
		t.Errorf("%+v, counting down %v", sum, remaining)
	}
}

func TestCountHoldsAcrossReaders(t *testing.T) {
	b := example(t, order.Options{})
	cards := present(b.cards...)
	_, sum := b.serve(t.Context(), write.Options{Action: journal.Write, Count: 2}, chuteWith(cards[0]), chuteWith(cards[1]), chuteWith(cards[2]))
	unwritten := slices.DeleteFunc([]int{0, 1, 2}, b.written)
	if sum != (write.Result{Done: 2, Remaining: 1}) || len(unwritten) != 1 {
		t.Errorf("%+v, and the cards %v are unwritten", sum, unwritten)
	}
}

func TestAFailedCardDoesNotStopTheRunAndCounts(t *testing.T) {
	b := example(t, order.Options{})
	cards := append(stack{&presented{b.cards[0], midCard}}, present(b.cards...)...)
	results, sum := b.serve(t.Context(), write.Options{Action: journal.Write, Count: 3}, &cards)
	if !slices.Equal(results, []journal.Result{journal.Failed, journal.Done, journal.Done}) || sum != (write.Result{Done: 2, Retried: 1, Remaining: 1}) {
		t.Errorf("%v, %+v", results, sum)
	}
}

func TestOnlyChosenCardsAreWritten(t *testing.T) {
	b := example(t, order.Options{})
	other, chosen := b.records[0].ICCSN, b.records[1].ICCSN
	before := b.cards[0].Content()
	// The second run finds the chosen card finished, and checks it again.
	for _, count := range []int{1, 0} {
		results, sum := b.serve(t.Context(), write.Options{Action: journal.Write, Count: count, Only: []batch.CardName{batch.NameOf(chosen), batch.NameOf(chosen)[15:]}}, chuteWith(present(b.cards...)...))
		if !slices.Equal(results, []journal.Result{write.PassedOver, journal.Done}) || sum != (write.Result{Done: count, Repeated: 1 - count}) {
			t.Errorf("count %d: %v, %+v", count, results, sum)
		}
	}
	expect(t, "the chosen card is written", b.written(1), true)
	expect(t, "the other is untouched", holds(b.cards[0], before), true)
	expect(t, "the other has a backup", b.HasBackup(other), false)
	expect(t, "the other's entry", b.last(other).Result, "")
}

func TestAnICCSNIsInOneReadersWorkAtATime(t *testing.T) {
	b := example(t, order.Options{})
	twin := must(sim.Card(b.Keyring, b.records[0], sim.Options{Unwritten: true}))
	before := twin.Content()
	second, reports := chuteWith(), make(chan write.Event, 2)
	var refused write.Event
	var journalled journal.Result
	first := chuteWith(watch(b.cards[0], func() {
		second <- &presented{Card: twin}
		refused, journalled = <-reports, b.last(b.records[0].ICCSN).Result
	}))
	b.ui.OnEvent = func(e report.Event) { reports <- e.(write.Event) }
	_, sum := b.serve(t.Context(), write.Options{Action: journal.Write, Count: 2}, first, second)
	expect(t, "result", sum, write.Result{Done: 1, Failed: 1, Remaining: 2})
	expectText(t, refused.Reason, "same ICCSN is in work in chute")
	expect(t, "the first card is written", b.written(0), true)
	expect(t, "its twin is untouched", holds(twin, before), true)
	expect(t, "its twin is in the journal", journalled == journal.Failed, false)
}

func TestInterruptLetsTheCardFinish(t *testing.T) {
	b := example(t, order.Options{})
	ctx, interrupt := context.WithCancel(t.Context())
	defer interrupt()
	var last string
	b.ui.OnNotice = func(m report.Message) { last = m.String() }
	_, sum := b.serve(ctx, writing, chuteWith(watch(b.cards[0], interrupt), &presented{Card: b.cards[1]}))
	expect(t, "result", sum, write.Result{Done: 1, Remaining: 2})
	expect(t, "the first card is written", b.written(0), true)
	expect(t, "the second card is written", b.written(1), false)
	expect(t, "journal", b.last(b.records[0].ICCSN).Result, journal.Done)
	if !strings.HasPrefix(last, "Ending the run") {
		t.Errorf("the last notice is %q", last)
	}
}
