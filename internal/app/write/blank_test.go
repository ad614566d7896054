package write_test

import (
	"context"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/tkpers/tkpers/internal/app/write"
	"github.com/tkpers/tkpers/internal/batch"
	"github.com/tkpers/tkpers/internal/batch/journal"
	"github.com/tkpers/tkpers/internal/order"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/internal/report/option"
	"github.com/tkpers/tkpers/layout"
	"github.com/tkpers/tkpers/writer/apdu"
	"github.com/tkpers/tkpers/writer/virtual"
)

// blankInSlot is a blank in a slot. Before each command it calls before, whose error is the reader's.
type blankInSlot struct {
	*virtual.Blank
	before func(command []byte) error
}

func (b blankInSlot) Transmit(command []byte) ([]byte, error) {
	if err := b.before(command); err != nil {
		return nil, err
	}
	return b.Blank.Transmit(command)
}

func (b blankInSlot) Close() error {
	b.Reset()
	return nil
}

func newBlank() blankInSlot {
	return blankInSlot{virtual.NewBlank(layout.G21, false), func([]byte) error { return nil }}
}

// scripted returns the options for the example script, with some text replaced.
func (b bench) scripted(oldNew ...string) write.Options {
	text := strings.NewReplacer(oldNew...).Replace(string(must(os.ReadFile("../../../examples/blank.script"))))
	path := filepath.Join(filepath.Dir(b.Dir), "blank.script")
	must(0, os.WriteFile(path, []byte(text), 0o600))
	return write.Options{Batch: b.Dir, Action: journal.Write, Script: path}
}

func (b bench) journalled(record int) journal.Card {
	return must(journal.Of(b.Batch)).Card(b.records[record].ICCSN)
}

func wantReasons(t *testing.T, events []write.Event, reasons ...string) {
	t.Helper()
	if len(events) != len(reasons) {
		t.Fatalf("got %v, want %q", events, reasons)
	}
	for i, e := range events {
		if !strings.Contains(e.Reason.String(), reasons[i]) || (reasons[i] == "") != (e.Result == journal.Done) {
			t.Errorf("card %d: got %v, want %q", i+1, e, reasons[i])
		}
	}
}

func TestBlankPulledAtAnyCommandSharesItsICCSNWithNoOther(t *testing.T) {
	b := example(t, order.Options{})
	for pullAt, finished := 1, false; !finished; pullAt++ {
		_ = os.Remove(b.Path(batch.JournalFile)) // none at first
		first, second, sent := newBlank(), newBlank(), 0
		first.before = func(command []byte) error {
			if command[1] == 0x50 && !b.journalled(0).InDoubt() {
				t.Fatal("the script began before the reservation was on the disk")
			}
			sent++
			if sent >= pullAt {
				return apdu.ErrRemoved
			}
			return nil
		}
		events, _ := b.run(t, b.scripted(), stack{first})
		finished = events[0].Result == journal.Done
		events, _ = b.run(t, b.scripted(), stack{second})
		wantReasons(t, events, "")
		want := b.records[1].ICCSN
		if pullAt <= 6 { // while it was asked for its ICCSN and for four applications
			want = b.records[0].ICCSN
		}
		if got := must(second.Card().Content().ICCSN()); got != want {
			t.Fatalf("after a pull at command %d the next card is %v, want %v", pullAt, got, want)
		}
	}
}

func TestScriptRefusesACardWithAnICCSN(t *testing.T) {
	b := example(t, order.Options{})
	interrupted := newBlank()
	events, sum := b.run(t, b.scripted("80 56 00 00", "80 58 00 00"), append(present(b.cards[0]), interrupted, interrupted))
	wantReasons(t, events, "write this one without "+string(option.Script), "the card answered 6D00", "Its own was interrupted")
	if !b.journalled(0).Exists || !b.journalled(1).InDoubt() || sum.Remaining != 1 {
		t.Errorf("the journal has %v and %v, and %d remain", b.journalled(0), b.journalled(1), sum.Remaining)
	}
}

func TestScriptThatGivesAnotherICCSNEndsTheRun(t *testing.T) {
	b := example(t, order.Options{})
	o := b.scripted("len(5A ber({iccsn}))", "len(5A0A "+b.records[2].ICCSN.String()+" {iccsn by 10})", "80 56 00 00", "80 56 00 00 => xxxx #")
	events, _ := b.run(t, o, stack{newBlank(), newBlank()})
	wantReasons(t, events, "reports the ICCSN "+b.records[2].ICCSN.String())
	if !b.journalled(2).Exists {
		t.Error("that ICCSN is still free")
	}
}

func TestOperatorNamesTheBlanks(t *testing.T) {
	b := example(t, order.Options{})
	third := b.records[2].ICCSN
	o, answers := b.scripted(), []string{third.String(), third.String(), "80276881230000000999", "8027"}
	o.AskICCSN = true
	b.ui.OnQuestion = func(context.Context, report.Question) (answer string, err error) {
		if len(answers) == 0 {
			return "", io.EOF
		}
		answer, answers = answers[0], answers[1:]
		return answer, nil
	}
	named, refused := newBlank(), newBlank()
	events, _ := b.run(t, o, stack{named, refused, refused, refused, refused, refused})
	wantReasons(t, events, "", "no other card may get it", "not in the batch", "left untouched", "no ICCSN was entered")
	if must(named.Card().Content().ICCSN()) != third || refused.Card() != nil {
		t.Error("the cards are not those that were named")
	}
	o.Only = []batch.CardName{batch.NameOf(third)}
	if _, err := write.RunOn(t.Context(), o, report.UI{}, nil); err == nil || !strings.Contains(err.Error(), "no other card may get it") {
		t.Errorf("choosing a card that exists: %v", err)
	}
}

func TestDryRunReservesNothing(t *testing.T) {
	b := example(t, order.Options{})
	o, blank := b.scripted(), newBlank()
	o.DryRun = true
	blank.before = func(command []byte) error {
		if command[0] != 0 {
			t.Errorf("it sent %X", command)
		}
		return nil
	}
	events, _ := b.run(t, o, append(present(b.cards[0]), blank))
	if len(events) != 2 || events[1].Result == journal.Failed {
		t.Errorf("got %v", events)
	}
	if _, err := os.Stat(b.Path(batch.JournalFile)); err == nil {
		t.Error("it wrote a journal")
	}
}
