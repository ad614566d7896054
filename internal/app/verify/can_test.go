package verify

import (
	"context"
	"errors"
	"slices"
	"testing"

	"github.com/tkpers/tkpers/iccsn"
	"github.com/tkpers/tkpers/internal/reader"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/layout"
	"github.com/tkpers/tkpers/layout/image"
	"github.com/tkpers/tkpers/writer"
	"github.com/tkpers/tkpers/writer/apdu"
	"github.com/tkpers/tkpers/writer/virtual"
)

const rightCAN, wrongCAN = "314159", "271828"

func chipWith(card layout.Card, secrets layout.Secrets, contactless bool) *chip {
	c := &chip{Card: must(virtual.New(card, secrets))}
	c.SetContactless(contactless)
	return c
}

func answering(line string) report.UI {
	return report.UI{OnQuestion: func(context.Context, report.Question) (string, error) { return line, nil }}
}

var canCases = map[string]struct {
	has, given  string
	contactless bool
	want        expectation
}{
	"right":               {rightCAN, rightCAN, false, expectation{canRule, report.Pass, "given"}},
	"wrong":               {rightCAN, wrongCAN, false, expectation{canRule, report.Fail, "the CAN is wrong"}},
	"wrong, and the rest": {rightCAN, wrongCAN, false, expectation{"kvnr", report.Pass, person.KVNR}},
	"absent":              {"", rightCAN, false, expectation{canRule, report.NotChecked, "no SK.CAN"}},
	"contactless":         {rightCAN, rightCAN, true, expectation{canRule, report.Pass, "given"}},
	"contactless, asked":  {rightCAN, "", true, expectation{canRule, report.Pass, "opened"}},
	"contactless, wrong":  {rightCAN, wrongCAN, true, expectation{canRule, report.Fail, "the CAN is wrong"}},
	"contactless, closed": {rightCAN, wrongCAN, true, expectation{"iccsn", report.NotChecked, "only with its CAN"}},
}

func TestTheCANOfAChip(t *testing.T) {
	for name, c := range canCases {
		t.Run(name, func(t *testing.T) {
			from := reader.Source{Transport: chipWith(sound(), layout.Secrets{CAN: c.has}, c.contactless), CAN: reader.CANs{Given: c.given}}
			c.want.in(t, must(Card(t.Context(), Options{Source: from}, answering(rightCAN))))
		})
	}
	_, err := Card(t.Context(), Options{Source: reader.Source{Transport: chipWith(sound(), layout.Secrets{CAN: rightCAN}, true)}}, report.UI{})
	if !errors.Is(err, writer.ErrContactless) {
		t.Errorf("with nobody to ask: got %v, want %v", err, writer.ErrContactless)
	}
}

var notForTests = cardOf(must(iccsn.New("00123", 1)), person, made)

var pukCases = map[string]struct {
	card        layout.Card
	puk         string
	contactless bool
	ui          report.UI
	tries       int
	want        expectation
}{
	"right":         {sound(), layout.TestPUK, false, answering("yes"), 1, expectation{"puk", report.Pass, layout.TestPUK}},
	"contactless":   {sound(), layout.TestPUK, true, answering("Ja"), 1, expectation{"puk", report.Pass, layout.TestPUK}},
	"wrong":         {sound(), "87654321", false, answering("yes"), 1, expectation{"puk", report.Fail, "uses left: 9"}},
	"declined":      {sound(), layout.TestPUK, false, answering("no"), 0, expectation{"puk", report.NotChecked, "yes"}},
	"empty answer":  {sound(), layout.TestPUK, false, answering(""), 0, expectation{"puk", report.NotChecked, "yes"}},
	"nobody to ask": {sound(), layout.TestPUK, false, report.UI{}, 0, expectation{"puk", report.NotChecked, "yes"}},
	"a real card":   {notForTests, layout.TestPUK, false, answering("yes"), 0, expectation{"puk", report.NotChecked, "test cards"}},
}

func TestThePUKOfAChipIsTriedOnlyWithConsent(t *testing.T) {
	for name, c := range pukCases {
		t.Run(name, func(t *testing.T) {
			card := chipWith(c.card, layout.Secrets{PIN: layout.TestPIN, PUK: c.puk, CAN: rightCAN}, c.contactless)
			from := reader.Source{Transport: card, CAN: reader.CANs{Given: rightCAN}}
			c.want.in(t, must(Card(t.Context(), Options{Source: from, PUK: true}, c.ui)))
			if got := len(slices.DeleteFunc(card.sent, func(ins byte) bool { return ins != apdu.InsResetRetryCounter })); got != c.tries {
				t.Errorf("got %d tries, want %d", got, c.tries)
			}
			if c.tries > 0 {
				card.Reset()
				expectation{"pin", report.Pass, layout.TestPIN}.in(t, must(Card(t.Context(), Options{Source: from, PIN: true}, report.UI{})))
			}
		})
	}
	if err := (SetOptions{Set: "ru", Options: Options{PUK: true}}).Check(); !errors.As(err, new(report.UsageError)) {
		t.Errorf("with a set: got %v, want a usage error", err)
	}
}

func TestNoPullWastesAUseOfThePUK(t *testing.T) {
	p := probe{Keys: atos, Unlock: true, MayTryPUK: func(iccsn.ICCSN) (bool, error) { return true, nil }}
	card := chipWith(locked(sound()), layout.Secrets{Keys: must(atos.Keys(must(sound().ICCSN()))), PIN: layout.TestPIN, PUK: layout.TestPUK}, false)
	expectation{"puk", report.Pass, layout.TestPUK}.in(t, must(judgeCard(must(p.chip(card, writer.Options{})), nil)))
	if at := slices.Index(card.sent, apdu.InsResetRetryCounter); at != len(card.sent)-1 {
		t.Errorf("the PUK is command %d of %d, want the last", at+1, len(card.sent))
	}
}

// forger answers the last step of PACE with a wrong token.
type forger struct{ *chip }

func (f forger) Transmit(command []byte) ([]byte, error) {
	answer, err := f.chip.Transmit(command)
	if command[0] == 0 && command[1] == apdu.InsGeneralAuthenticate {
		answer[4] ^= 1
	}
	return answer, err
}

func TestACardWithAFaultyPACEFails(t *testing.T) {
	from := reader.Source{Transport: forger{chipWith(sound(), layout.Secrets{CAN: rightCAN}, false)}, CAN: reader.CANs{Given: rightCAN}}
	expectation{canRule, report.Fail, "token is wrong"}.in(t, must(Card(t.Context(), Options{Source: from}, report.UI{})))
}

func TestAnImageIsOnlyCompared(t *testing.T) {
	p := probe{CAN: rightCAN, MayTryPUK: func(iccsn.ICCSN) (bool, error) {
		t.Error("an image has led to the question")
		return false, nil
	}}
	for _, c := range []struct {
		can, puk string
		want     report.Verdict
	}{{rightCAN, layout.TestPUK, report.Pass}, {wrongCAN, "87654321", report.Fail}, {"", "", report.NotChecked}} {
		found := must(judgeCard(p.image(&image.Image{Card: sound(), Secrets: layout.Secrets{CAN: c.can, PUK: c.puk}}), nil))
		expectation{canRule, c.want, "CAN"}.in(t, found)
		expectation{"puk", c.want, "PUK"}.in(t, found)
	}
}
