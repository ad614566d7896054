package virtual

import (
	"bytes"
	"crypto/rand"
	"errors"
	mathrand "math/rand/v2"
	"slices"
	"testing"

	"github.com/tkpers/tkpers/kdf"
	"github.com/tkpers/tkpers/layout"
	"github.com/tkpers/tkpers/writer/apdu"
	"github.com/tkpers/tkpers/writer/channel"
	"github.com/tkpers/tkpers/writer/internal/exchanges"
	"github.com/tkpers/tkpers/writer/internal/pace"
	"github.com/tkpers/tkpers/writer/internal/sm"
)

const (
	testCAN   = "123123"
	chooseCAN = "0022C1A4 0F 800A04007F00070202040202 830102"
	askNonce  = "10860000 02 7C00 00"
)

func cardWithCAN(t testing.TB, contactless bool) *Card {
	held := secrets()
	held.CAN = testCAN
	card := newCardWith(t, content(files{layout.VD: {Data: make([]byte, 300)}}), held)
	card.SetContactless(contactless)
	return card
}

func underPACE(t testing.TB, card apdu.Transport) *channel.Channel {
	t.Helper()
	opened, err := channel.OpenPACE(card, testCAN, rand.Reader)
	if err != nil {
		t.Fatal(err)
	}
	return opened
}

// commandLog keeps the commands that pass to a card.
type commandLog struct {
	card     *Card
	commands [][]byte
}

func (l *commandLog) Transmit(command []byte) ([]byte, error) {
	l.commands = append(l.commands, command)
	return l.card.Transmit(command)
}

// predictable returns a card that draws the same numbers as every other one.
func predictable(t testing.TB) *Card {
	card := cardWithCAN(t, true)
	card.random = mathrand.NewChaCha8([32]byte{1})
	return card
}

// soundRun returns the five commands that open a predictable card.
func soundRun(t testing.TB) [][]byte {
	log := &commandLog{card: predictable(t)}
	if _, err := channel.OpenPACE(log, testCAN, mathrand.NewChaCha8([32]byte{2})); err != nil {
		t.Fatal(err)
	}
	return log.commands
}

func statusOfCommand(t testing.TB, card *Card, command []byte) apdu.Status {
	t.Helper()
	answer, err := card.Transmit(command)
	r, malformed := apdu.ParseResponse(answer)
	if err := errors.Join(err, malformed); err != nil {
		t.Fatal(err)
	}
	return r.Status
}

func TestPACEInBothFormsOnBothInterfaces(t *testing.T) {
	for _, contactless := range []bool{false, true} {
		for _, extended := range []bool{false, true} {
			card := cardWithCAN(t, contactless)
			session, err := pace.Host{Password: pace.FromCAN(testCAN), Random: rand.Reader, Extended: extended}.Run(card)
			if err != nil {
				t.Fatalf("contactless %v, extended %v: %v", contactless, extended, err)
			}
			secured, _ := apdu.Exchange(card, session.WrapCommand(sm.Command{Command: apdu.ReadBinary(0x02, 0, 12), Le: []byte{12}}))
			if r, err := session.UnwrapResponse(secured.Data); err != nil || !bytes.Equal(r.Data, layout.BuildGDO(number)) {
				t.Errorf("contactless %v, extended %v: EF.GDO is %X, %v", contactless, extended, r.Data, err)
			}
			if enciphered := secured.Data[0] == 0x87; enciphered != contactless {
				t.Errorf("contactless %v: the answer is %X", contactless, secured.Data)
			}
		}
	}
}

func TestTheChoiceOfTheCAN(t *testing.T) {
	talk(t, newCard(t, nil), chooseCAN+" > 6A88", askNonce+" > 6985")
	card := cardWithCAN(t, false)
	talk(t, card,
		askNonce+" > 6985",
		"0022C1A4 0F 800A04007F00070202040202 830103 > 6A88",
		"0022C1A4 0F 800A04007F00070202040204 830102 > 6A81",
		"0022C1A4 12 800A04007F00070202040202 830102 840110 > 6A81",
		"0022C1A4 0C 800A04007F00070202040202 > 6A80",
		askNonce+" > 6985",
		"0022C1A4 12 800A04007F00070202040202 830102 84010D > 9000",
		"10860100 02 7C00 00 > 6A86",
		"10860000 02 7C00 > 6700",
		"00860000 02 7C00 00 > 6985",
		"002281A4 06 830112 800154 > 9000",
		askNonce+" > 6985",
		chooseCAN+" > 9000",
		"10A4040C > 6E00")
	card.Reset()
	talk(t, card, askNonce+" > 6985")
}

func TestAnyDisturbanceEndsPACE(t *testing.T) {
	run := soundRun(t)
	spoil := func(command []byte) []byte {
		spoiled := bytes.Clone(command)
		spoiled[len(spoiled)-2] ^= 1
		return spoiled
	}
	for name, c := range map[string]struct {
		before  int
		command []byte
		want    apdu.Status
	}{
		"a point off the curve": {2, spoil(run[2]), apdu.WrongData},
		"a step left out":       {2, run[3], apdu.ConditionsNotSatisfied},
		"a step again":          {3, run[2], apdu.ConditionsNotSatisfied},
		"a cut-off command":     {3, run[3][:40], apdu.WrongLength},
		"another command":       {4, apdu.Select(nil).Bytes(), apdu.OK},
		"a last step chained":   {4, append([]byte{apdu.ClaChained}, run[4][1:]...), apdu.ConditionsNotSatisfied},
		"a wrong token":         {4, spoil(run[4]), apdu.AuthenticationFailure},
	} {
		t.Run(name, func(t *testing.T) {
			card := predictable(t)
			for _, command := range run[:c.before] {
				if got := statusOfCommand(t, card, command); got != apdu.OK {
					t.Fatal(got)
				}
			}
			if got := statusOfCommand(t, card, c.command); got != c.want {
				t.Errorf("got %v, want %v", got, c.want)
			}
			if got := statusOfCommand(t, card, run[c.before]); got != apdu.ConditionsNotSatisfied || card.security.channel != nil {
				t.Errorf("the sound step afterwards: got %v, want 6985 and no channel", got)
			}
			underPACE(t, card)
		})
	}
}

func TestWhatEndsTheChannelOfPACE(t *testing.T) {
	for name, end := range map[string]func(*Card, *channel.Channel){
		"a command in the clear": func(card *Card, _ *channel.Channel) { talk(t, card, "00B0820000 > 6982") },
		"a wrong CAN within it": func(_ *Card, opened *channel.Channel) {
			if _, err := channel.OpenPACE(opened, "321321", rand.Reader); !errors.Is(err, apdu.AuthenticationFailure) {
				t.Errorf("got %v, want 6300", err)
			}
		},
		"the trusted channel": func(card *Card, _ *channel.Channel) { talk(t, open(t, card, kdf.VSD128), "00B0820000 > 6982") },
	} {
		card := cardWithCAN(t, true)
		opened := underPACE(t, card)
		end(card, opened)
		if card.security.channel.is(paceChannel) {
			t.Errorf("%s has not ended it", name)
		}
	}
}

func TestOnlyPACETakesASecuredReadInTheShortForm(t *testing.T) {
	card := cardWithCAN(t, true)
	opened := underPACE(t, card)
	opened.UseShortForm()
	talk(t, opened, selectHCA, "00B08200E0 > 6700")
	expect(t, opened, exchanges.Hex(t, "00B0820000"), append(make([]byte, 223), 0x90, 0))
	if sm.ResponseSize(223, true) > 258 || sm.ResponseSize(224, true) <= 258 {
		t.Error("223 bytes are not the most that a short answer holds")
	}

	opened = open(t, card, kdf.VSD128)
	opened.UseShortForm()
	if _, err := apdu.Exchange(opened, apdu.ReadBinary(0x02, 0, 1)); !errors.Is(err, apdu.IncorrectSMDO) {
		t.Errorf("in the trusted channel: got %v, want 6988", err)
	}
}

// FuzzPACE replaces one command of a sound run. Only the sound values may open the card.
func FuzzPACE(f *testing.F) {
	run := soundRun(f)
	for i, command := range run {
		f.Add(uint8(i), command)
	}
	f.Fuzz(func(t *testing.T, step uint8, command []byte) {
		i, commands, card := int(step)%len(run), slices.Clone(run), predictable(t)
		commands[i] = command
		for _, command := range commands {
			_ = statusOfCommand(t, card, command)
		}
		sound, _ := apdu.ParseCommand(run[i])
		if value := sound.Data[min(4, len(sound.Data)):]; card.security.channel != nil && i > 0 && !bytes.Contains(command, value) {
			t.Errorf("%X in step %d opened the card", command, i)
		}
	})
}
