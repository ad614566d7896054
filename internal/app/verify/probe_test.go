package verify

import (
	"bytes"
	"errors"
	"testing"

	"github.com/tkpers/tkpers/iccsn"
	"github.com/tkpers/tkpers/internal/reader/role"
	"github.com/tkpers/tkpers/kdf"
	"github.com/tkpers/tkpers/layout"
	"github.com/tkpers/tkpers/writer"
	"github.com/tkpers/tkpers/writer/apdu"
	"github.com/tkpers/tkpers/writer/virtual"
)

type variant kdf.Variant

func (v variant) Keys(n iccsn.ICCSN) (kdf.Keys, error) { return kdf.New(kdf.Variant(v)).Derive(n), nil }

var atos, gematik = variant(kdf.Atos), variant(kdf.Gematik)

// A chip is a virtual card that records its instructions, and can lose an answer.
type chip struct {
	*virtual.Card
	sent []byte
	// lose counts from 1 the command whose answer is lost, and pull that after which the card is gone.
	lose, pull int
}

func chipOf(card layout.Card, pin string) *chip {
	return &chip{Card: must(virtual.New(card, layout.Secrets{Keys: must(atos.Keys(must(card.ICCSN()))), PIN: pin}))}
}

func (c *chip) Transmit(command []byte) ([]byte, error) {
	if c.pull > 0 && len(c.sent) >= c.pull {
		return nil, apdu.ErrRemoved
	}
	c.sent = append(c.sent, command[1])
	response, err := c.Card.Transmit(command)
	if len(c.sent) == c.lose {
		c.Reset()
		return nil, apdu.ErrReset
	}
	return response, err
}

func (c *chip) Close() error { return nil }

const insVerify, insActivate = 0x20, 0x44

var chipCases = []struct {
	card  layout.Card
	pin   string
	probe Probe
	want  expectation
}{
	{sound(), "", Probe{}, expectation{"gvd-copy", NotChecked, "keys"}},
	{sound(), "", Probe{}, expectation{"containers", Pass, "GVD"}},
	{sound(), "", Probe{Keys: atos}, expectation{"gvd-copy", Pass, "equals"}},
	{sound(), "", Probe{Keys: atos}, expectation{"keys", Pass, "SK.VSD.AES256"}},
	{sound(), "", Probe{Keys: gematik}, expectation{"keys", Fail, "wrong"}},
	{sound(), "", Probe{Keys: gematik}, expectation{"kvnr", Pass, person.KVNR}},
	{sound(), "123456", Probe{PIN: true}, expectation{"pin", Pass, "123456"}},
	{sound(), "654321", Probe{PIN: true}, expectation{"pin", Fail, "tries left: 2"}},
	{sound(), "", Probe{Role: role.Holder{Role: stranger{}}}, expectation{"role", Fail, "another CVC root"}},
	{locked(sound()), "", Probe{Keys: atos}, expectation{"kvnr", NotChecked, "locked"}},
	{locked(sound()), "", Probe{Keys: atos, Unlock: true}, expectation{"gvd-copy", Pass, "equals"}},
	{locked(sound()), "", Probe{Keys: gematik, Unlock: true}, expectation{"lock", Fail, "no right key"}},
}

func TestAShortReaderIsNotTakenForMissingKeys(t *testing.T) {
	probe := Probe{Keys: atos}
	evidence := must(probe.chip(chipOf(sound(), ""), writer.Options{MaxAPDU: 261}))
	expectation{"gvd-copy", NotChecked, "extended length"}.in(t, must(Card(evidence, nil)))
}

func TestChips(t *testing.T) {
	for _, c := range chipCases {
		card := chipOf(c.card, c.pin)
		c.want.in(t, must(Card(must(c.probe.chip(card, writer.Options{})), nil)))
		if card.Content().Locked != c.card.Locked {
			t.Errorf("%v: the lock has changed", c.want)
		}
	}
}

// TestCommands holds the figures of docs/lab.md.
func TestCommands(t *testing.T) {
	for i, c := range []struct {
		card  layout.Card
		probe Probe
		want  int
	}{
		{complete(), Probe{}, 26},
		{complete(), Probe{PIN: true}, 28},
		{complete(), Probe{Keys: atos}, 49},
		{locked(complete()), Probe{Keys: atos, Unlock: true}, 65},
	} {
		card := chipOf(c.card, layout.TestPIN)
		if must(c.probe.chip(card, writer.Options{})); len(card.sent) != c.want {
			t.Errorf("case %d took %d commands, want %d", i, len(card.sent), c.want)
		}
	}
}

func TestUnlockLocksAgainWhicheverAnswerIsLost(t *testing.T) {
	probe := Probe{Keys: atos, Unlock: true}
	whole := chipOf(locked(sound()), "")
	must(probe.chip(whole, writer.Options{}))
	for n := 1; n <= len(whole.sent); n++ {
		card := chipOf(locked(sound()), "")
		card.lose = n
		if _, err := probe.chip(card, writer.Options{}); !card.Content().Locked || errors.Is(err, ErrLeftUnlocked) {
			t.Errorf("answer %d lost: not locked again (%v)", n, err)
		}
		card = chipOf(locked(sound()), "")
		card.pull = n
		if _, err := probe.chip(card, writer.Options{}); !card.Content().Locked && !errors.Is(err, ErrLeftUnlocked) {
			t.Errorf("pulled after command %d: unlocked, and the error is %v", n, err)
		}
	}
}

func TestNothingIsTriedOnARealCard(t *testing.T) {
	card := chipOf(locked(cardOf(must(iccsn.New("00123", 1)), person, made)), layout.TestPIN)
	found := must(Card(must((&Probe{Keys: atos, PIN: true, Unlock: true, Role: role.Holder{Role: stranger{}}}).chip(card, writer.Options{})), nil))
	expectation{"lock", Note, "only test cards"}.in(t, found)
	expectation{"role", NotChecked, "only on test cards"}.in(t, found)
	const insMutualAuthenticate = 0x82
	for _, ins := range []byte{insVerify, insActivate, insMutualAuthenticate} {
		if bytes.IndexByte(card.sent, ins) >= 0 {
			t.Errorf("the instruction %02X was sent", ins)
		}
	}
}

func TestAWrongPINIsNotTriedAgain(t *testing.T) {
	card, probe := chipOf(sound(), "654321"), Probe{PIN: true}
	must(probe.chip(card, writer.Options{}))
	card.sent = nil
	expectation{"pin", Fail, "tries left: 2"}.in(t, must(Card(must(probe.chip(card, writer.Options{})), nil)))
	if bytes.IndexByte(card.sent, insVerify) >= 0 {
		t.Error("the card was asked again")
	}
}
