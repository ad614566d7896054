package write_test

import (
	"context"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/tkpers/tkpers/internal/app/write"
	"github.com/tkpers/tkpers/internal/batch/journal"
	"github.com/tkpers/tkpers/internal/order"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/writer"
	"github.com/tkpers/tkpers/writer/apdu"
	"github.com/tkpers/tkpers/writer/virtual"
)

// A nearCard lies on a contactless reader. It counts the attempts at PACE, and is reset after resetAt commands.
type nearCard struct {
	presented
	attempts, resetAt int
}

func near(card *virtual.Card) *nearCard {
	card.SetContactless(true)
	return &nearCard{presented: presented{Card: card}}
}

func (c *nearCard) Transmit(command []byte) ([]byte, error) {
	if command[0] == 0 && command[1] == apdu.InsGeneralAuthenticate { // the last step
		c.attempts++
	}
	c.resetAt--
	if c.resetAt == 0 {
		c.Reset()
		return nil, apdu.ErrReset
	}
	return c.presented.Transmit(command)
}

func (*nearCard) Restart() error { return nil }

// typing returns a UI that answers with the lines, and counts the questions for a CAN.
func typing(questions *int, lines ...string) report.UI {
	return report.UI{OnQuestion: func(_ context.Context, q report.Question) (line string, err error) {
		if q.About != "" && !q.Prompt.IsZero() {
			*questions++
		}
		if len(lines) == 0 {
			return "", io.EOF
		}
		line, lines = lines[0], lines[1:]
		return line, nil
	}}
}

func TestAContactlessCardGetsOneCAN(t *testing.T) {
	const shared, other = "314159", "271828"
	own := example(t, order.Options{CAN: "auto"}).records[0].CAN
	for name, c := range map[string]struct {
		built     string
		options   write.Options
		lines     []string
		questions int
		code      journal.Code
		reason    string
	}{
		"given":                      {built: "auto", options: write.Options{CAN: own}},
		"given wins over the batch":  {built: shared, options: write.Options{CAN: other}, code: journal.WrongCAN, reason: "the CAN is wrong"},
		"shared":                     {built: shared},
		"scanned":                    {built: "auto", options: write.Options{Scan: true}, lines: []string{"1"}},
		"another card is scanned":    {built: "auto", options: write.Options{Scan: true}, lines: []string{"2"}, code: journal.WrongCAN, reason: "that of the card 80276881230000000002"},
		"no card's number is read":   {built: "auto", options: write.Options{Scan: true}, lines: []string{"77"}, code: journal.UnknownName, reason: "the print was read as"},
		"entered after an empty one": {built: "auto", lines: []string{"", own}, questions: 1},
		"a wrong one is entered":     {built: "auto", lines: []string{other, own}, questions: 1, code: journal.WrongCAN, reason: "the CAN is wrong"},
		"too few digits are entered": {built: "auto", lines: []string{own[1:], own}, questions: 1, code: journal.Contactless, reason: "six digits"},
		"nobody answers":             {built: "auto", questions: 1, code: journal.Contactless, reason: "opens only with its CAN"},
	} {
		t.Run(name, func(t *testing.T) {
			b, questions := example(t, order.Options{CAN: c.built}), 0
			b.ui = typing(&questions, c.lines...)
			card := near(b.cards[0])
			c.options.Action, c.options.Trace = journal.Write, filepath.Join(t.TempDir(), "trace")
			events, sum := b.run(t, c.options, stack{card})
			expect(t, "questions", questions, c.questions)
			expectText(t, events[0].Reason, c.reason)
			noted := string(must(os.ReadFile(b.Path("journal.jsonl"))))
			if c.code == "" {
				expect(t, "cards done", sum.Done, 1)
			} else {
				expect(t, "cards failed", sum.Failed, 1)
				expect(t, "a second attempt at PACE", card.attempts > 1, false)
				expect(t, "the code in the journal", strings.Contains(noted, `"code":"`+string(c.code)+`"`), true)
				expect(t, "the print in the journal", strings.Contains(noted, `"printed"`), c.options.Scan && c.code == journal.WrongCAN)
			}
			for _, can := range []string{own, shared, other} {
				expect(t, "a CAN in the reason", strings.Contains(events[0].Reason.String(), can), false)
			}
		})
	}
}

func TestAResetDoesNotAskForTheCANAgain(t *testing.T) {
	b, questions := example(t, order.Options{CAN: "auto"}), 0
	b.ui = typing(&questions, b.records[0].CAN)
	card := near(b.cards[0])
	card.resetAt = 12
	_, sum := b.run(t, write.Options{Action: journal.Write}, stack{card})
	expect(t, "cards done", sum.Done, 1)
	expect(t, "questions", questions, 1)
}

func TestARunThatEndsDuringTheQuestionRejectsNoCard(t *testing.T) {
	b := example(t, order.Options{CAN: "auto"})
	ctx, end := context.WithCancel(t.Context())
	defer end()
	b.ui.OnQuestion = func(asked context.Context, _ report.Question) (string, error) {
		end()
		return "", asked.Err()
	}
	var events []write.Event
	sum := must(write.RunOn(ctx, write.Options{Batch: b.Dir, Action: journal.Write}, b.collect(&events), nil, &stack{near(b.cards[0])}))
	expect(t, "totals", sum, write.Result{Remaining: len(b.records)})
	expect(t, "result", events[0].Result, write.PassedOver)
}

func TestAScriptDoesNotTakeAContactlessCardForABlankOne(t *testing.T) {
	for built, reason := range map[string]string{"auto": "a finished eGK in a contactless reader", "314159": "already has an ICCSN"} {
		b := example(t, order.Options{CAN: built})
		o := write.Options{Action: journal.Write, Script: "../../../examples/blank.script", Readers: []string{"stack"}}
		events, sum := b.run(t, o, stack{near(b.cards[0])})
		expect(t, "cards failed", sum.Failed, 1)
		expectText(t, events[0].Reason, reason)
	}
}

// A nearBlank has no files until it gets a proprietary command, and is a finished contactless card from then on.
type nearBlank struct {
	*nearCard
	finished bool
}

func (c *nearBlank) Transmit(command []byte) ([]byte, error) {
	switch {
	case c.finished:
		return c.nearCard.Transmit(command)
	case command[0] == apdu.ClaProprietary:
		c.finished = true
		return []byte{0x90, 0x00}, nil
	}
	return []byte{0x6A, 0x82}, nil
}

func TestABlankCardIsOpenedWithTheCANOfItsNewRecord(t *testing.T) {
	b, questions := example(t, order.Options{CAN: "auto"}), 0
	b.ui = typing(&questions, "2")
	script := filepath.Join(t.TempDir(), "script")
	if err := os.WriteFile(script, []byte("80 FE 00 00 len({iccsn})\n"), 0o666); err != nil {
		t.Fatal(err)
	}
	o := write.Options{Action: journal.Write, Script: script, AskICCSN: true, Readers: []string{"stack"}}
	events, _ := b.run(t, o, stack{&nearBlank{nearCard: near(b.cards[1])}})
	expect(t, "reason", events[0].Reason.String(), "")
	expect(t, "result", events[0].Result, journal.Done)
	expect(t, "questions for a CAN", questions, 0)
}

func TestTheExampleScriptGivesACardItsCAN(t *testing.T) {
	b, blank := example(t, order.Options{CAN: "auto"}), newBlank()
	events, _ := b.run(t, b.scripted(), stack{blank})
	wantReasons(t, events, "")
	if err := must(writer.Open(blank)).CheckCAN(b.records[0].CAN); err != nil {
		t.Error(err)
	}
}
