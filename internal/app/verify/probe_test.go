package verify

import (
	"bytes"
	"errors"
	"testing"

	"github.com/tkpers/tkpers/iccsn"
	"github.com/tkpers/tkpers/internal/keys"
	"github.com/tkpers/tkpers/internal/reader/role"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/kdf"
	"github.com/tkpers/tkpers/layout"
	"github.com/tkpers/tkpers/writer"
	"github.com/tkpers/tkpers/writer/apdu"
	"github.com/tkpers/tkpers/writer/virtual"
)

func derivation(v kdf.Variant) keys.Source { return must(keys.Options{}.Source(v)) }

var atos, gematik = derivation(kdf.Atos), derivation(kdf.Gematik)

// A chip is a virtual card that records its instructions, and can lose an answer.
type chip struct {
	*virtual.Card
	sent []byte
	// lose counts from 1 the command whose answer is lost, and pull that after which the card is gone.
	lose, pull int
	// needsRestart makes the chip useless from its reset until Restart, like a handle of PC/SC.
	needsRestart, dead bool
	// pins counts the commands that carried a PIN.
	pins int
}

func chipOf(card layout.Card, pin string) *chip {
	return &chip{Card: must(virtual.New(card, layout.Secrets{Keys: must(atos.Keys(must(card.ICCSN()))), PIN: pin}))}
}

func (c *chip) Transmit(command []byte) ([]byte, error) {
	if c.pull > 0 && len(c.sent) >= c.pull {
		return nil, apdu.ErrRemoved
	}
	if c.dead {
		return nil, apdu.ErrReset
	}
	if command[1] == insVerify && len(command) > 5 {
		c.pins++
	}
	c.sent = append(c.sent, command[1])
	response, err := c.Card.Transmit(command)
	if len(c.sent) == c.lose {
		c.Reset()
		c.dead = c.needsRestart
		return nil, apdu.ErrReset
	}
	return response, err
}

func (c *chip) Restart() error {
	c.dead = false
	return nil
}

func (c *chip) Close() error { return nil }

const insVerify, insActivate = 0x20, 0x44

var chipCases = []struct {
	card  layout.Card
	pin   string
	probe probe
	want  expectation
}{
	{sound(), "", probe{}, expectation{"gvd-copy", report.NotChecked, "keys"}},
	{sound(), "", probe{}, expectation{"containers", report.Pass, "GVD"}},
	{sound(), "", probe{Keys: atos}, expectation{"gvd-copy", report.Pass, "equals"}},
	{sound(), "", probe{Keys: atos}, expectation{"keys", report.Pass, "SK.VSD.AES256"}},
	{sound(), "", probe{Keys: gematik}, expectation{"keys", report.Fail, "wrong"}},
	{sound(), "", probe{Keys: gematik}, expectation{"kvnr", report.Pass, person.KVNR}},
	{sound(), "123456", probe{PIN: true}, expectation{"pin", report.Pass, "123456"}},
	{sound(), "654321", probe{PIN: true}, expectation{"pin", report.Fail, "tries left: 2"}},
	{sound(), "", probe{Role: role.Holder{Role: stranger{}}}, expectation{"role", report.Fail, "another CVC root"}},
	{locked(sound()), "", probe{Keys: atos}, expectation{"kvnr", report.NotChecked, "locked"}},
	{locked(sound()), "", probe{Keys: atos, Unlock: true}, expectation{"gvd-copy", report.Pass, "equals"}},
	{locked(sound()), "", probe{Keys: gematik, Unlock: true}, expectation{"lock", report.Fail, "no right key"}},
}

func TestAShortReaderIsNotTakenForMissingKeys(t *testing.T) {
	p := probe{Keys: atos}
	e := must(p.chip(chipOf(sound(), ""), writer.Options{MaxAPDU: 261}))
	expectation{"gvd-copy", report.NotChecked, "extended length"}.in(t, must(judgeCard(e, nil)))
}

func TestChips(t *testing.T) {
	for _, c := range chipCases {
		card := chipOf(c.card, c.pin)
		c.want.in(t, must(judgeCard(must(c.probe.chip(card, writer.Options{})), nil)))
		if card.Content().Locked != c.card.Locked {
			t.Errorf("%v: the lock has changed", c.want)
		}
	}
}

// TestCommands holds the figures that the manual states.
func TestCommands(t *testing.T) {
	for i, c := range []struct {
		card  layout.Card
		probe probe
		want  int
	}{
		{complete(), probe{}, 26},
		{complete(), probe{PIN: true}, 28},
		{complete(), probe{Keys: atos}, 49},
		{locked(complete()), probe{Keys: atos, Unlock: true}, 65},
	} {
		card := chipOf(c.card, layout.TestPIN)
		must(c.probe.chip(card, writer.Options{}))
		if len(card.sent) != c.want {
			t.Errorf("case %d took %d commands, want %d", i, len(card.sent), c.want)
		}
	}
}

func TestUnlockLocksAgainWhicheverAnswerIsLost(t *testing.T) {
	p := probe{Keys: atos, Unlock: true}
	whole := chipOf(locked(sound()), "")
	must(p.chip(whole, writer.Options{}))
	for n := 1; n <= len(whole.sent); n++ {
		card := chipOf(locked(sound()), "")
		card.lose = n
		if _, err := p.chip(card, writer.Options{}); !card.Content().Locked || errors.As(err, new(*LeftUnlockedError)) {
			t.Errorf("answer %d lost: not locked again (%v)", n, err)
		}
		card = chipOf(locked(sound()), "")
		card.pull = n
		if _, err := p.chip(card, writer.Options{}); !card.Content().Locked && !errors.As(err, new(*LeftUnlockedError)) {
			t.Errorf("pulled after command %d: unlocked, and the error is %v", n, err)
		}
	}
}

func TestNothingIsTriedOnARealCard(t *testing.T) {
	card := chipOf(locked(cardOf(must(iccsn.New("00123", 1)), person, made)), layout.TestPIN)
	found := must(judgeCard(must((&probe{Keys: atos, PIN: true, Unlock: true, Role: role.Holder{Role: stranger{}}}).chip(card, writer.Options{})), nil))
	expectation{"lock", report.Note, "only test cards"}.in(t, found)
	expectation{"role", report.NotChecked, "only on test cards"}.in(t, found)
	const insMutualAuthenticate = 0x82
	for _, ins := range []byte{insVerify, insActivate, insMutualAuthenticate} {
		if bytes.IndexByte(card.sent, ins) >= 0 {
			t.Errorf("the instruction %02X was sent", ins)
		}
	}
}

func TestAWrongPINIsNotTriedAgain(t *testing.T) {
	card, p := chipOf(sound(), "654321"), probe{PIN: true}
	must(p.chip(card, writer.Options{}))
	card.sent = nil
	expectation{"pin", report.Fail, "tries left: 2"}.in(t, must(judgeCard(must(p.chip(card, writer.Options{})), nil)))
	if bytes.IndexByte(card.sent, insVerify) >= 0 {
		t.Error("the card was asked again")
	}
}
