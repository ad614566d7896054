package virtual

import (
	"bytes"
	"errors"
	"slices"
	"testing"

	"github.com/tkpers/tkpers/kdf"
	"github.com/tkpers/tkpers/layout"
	"github.com/tkpers/tkpers/writer/apdu"
	"github.com/tkpers/tkpers/writer/channel"
	"github.com/tkpers/tkpers/writer/internal/exchanges"
	"github.com/tkpers/tkpers/writer/internal/sm"
)

// The steps of a reference exchange.
const (
	mseSet = iota + 1
	getChallenge
	mutualAuthenticate
	firstSecured
)

// replay returns a card that holds only an exchange's keys, draws its random
// values, and has gone through its first steps.
func replay(t *testing.T, e exchanges.Exchange, steps int) *Card {
	t.Helper()
	var s layout.Secrets
	if err := errors.Join(s.Keys.Set(e.Pair.ENC(), e.Values["key.enc"]), s.Keys.Set(e.Pair.MAC(), e.Values["key.mac"])); err != nil {
		t.Fatal(err)
	}
	card := newCardWith(t, content(nil), s)
	card.random = bytes.NewReader(slices.Concat(e.Steps[getChallenge].Response[:sm.ChallengeSize], e.Values["kd.card"]))
	for _, step := range e.Steps[:steps] {
		expect(t, card, step.Command, step.Response)
	}
	return card
}

func refuses(t *testing.T, card *Card, command []byte, want apdu.Status) {
	t.Helper()
	expect(t, card, command, apdu.Response{Status: want}.Bytes())
}

func expectBroken(t *testing.T, c *channel.Channel, command apdu.Command, want apdu.Status) {
	t.Helper()
	if _, err := apdu.Exchange(c, command); !errors.Is(err, channel.ErrBroken) || !errors.Is(err, want) {
		t.Fatalf("got %v, want a bare %v", err, want)
	}
}

func TestReferenceExchangesAsCard(t *testing.T) {
	for _, e := range exchanges.All(t) {
		t.Run(e.Pair.String(), func(t *testing.T) { replay(t, e, len(e.Steps)) })
	}
}

func TestChooseKey(t *testing.T) {
	card := replay(t, exchanges.All(t)[0], mseSet)
	talk(t, card,
		"002281A4 06 830119 800154 > 6A88", "002281A4 06 830112 800174 > 6A81",
		"002201A4 06 830112 800154 > 6A86", "0022C1A4 06 830112 800154 > 6A80", "002281A4 03 830112 > 6A80",
	)
	if _, err := tryOpen(card, kdf.CMS128); !errors.Is(err, channel.ErrNoKey) {
		t.Errorf("a key that the card lacks: %v", err)
	}
	other := layout.Secrets{Keys: kdf.New(kdf.Atos).Derive(number)}
	if _, err := tryOpen(newCardWith(t, content(nil), other), kdf.VSD128); !errors.Is(err, channel.ErrWrongKey) {
		t.Errorf("keys of another variant: %v", err)
	}
}

func TestAChallengeServesOneAttempt(t *testing.T) {
	e := exchanges.All(t)[0]
	right := e.Steps[mutualAuthenticate].Command
	wrong := bytes.Clone(right)
	wrong[len(wrong)-2] ^= 1

	refuses(t, replay(t, e, getChallenge), right, apdu.ConditionsNotSatisfied)
	refuses(t, replay(t, e, firstSecured), right, apdu.ConditionsNotSatisfied)

	card := replay(t, e, mutualAuthenticate)
	refuses(t, card, wrong, apdu.AuthenticationFailure)
	refuses(t, card, right, apdu.ConditionsNotSatisfied)

	card = replay(t, e, mutualAuthenticate)
	talk(t, card, selectMF)
	refuses(t, card, right, apdu.ConditionsNotSatisfied)

	card = replay(t, e, mutualAuthenticate)
	expectStatus(t, card, apdu.GetChallenge(sm.ChallengeSize), apdu.OK)
	refuses(t, card, right, apdu.AuthenticationFailure)

	card = replay(t, e, getChallenge)
	expectStatus(t, card, apdu.GetChallenge(8), apdu.OK)
	refuses(t, card, right, apdu.ConditionsNotSatisfied)

	card = replay(t, e, mseSet)
	expectStatus(t, card, apdu.GetChallenge(sm.ChallengeSize), apdu.OK)
	refuses(t, card, right, apdu.ConditionsNotSatisfied)
}

// tokens returns an exchange's keys, the host's token and the card's.
func tokens(t *testing.T, e exchanges.Exchange) (keys sm.Keys, host, card sm.Token) {
	t.Helper()
	keys, err := sm.NewKeys(e.Values["key.enc"], e.Values["key.mac"])
	if err != nil {
		t.Fatal(err)
	}
	step := e.Steps[mutualAuthenticate]
	host, hostErr := keys.Unseal(step.Command[5:][:sm.SealedSize])
	card, cardErr := keys.Unseal(step.Response[:sm.SealedSize])
	if err := errors.Join(hostErr, cardErr); err != nil {
		t.Fatal(err)
	}
	return keys, host, card
}

func TestTheTokenMustNameTheCardAndAnotherHost(t *testing.T) {
	e := exchanges.All(t)[0]
	keys, host, _ := tokens(t, e)
	otherCard, sameHost := host, host
	otherCard.To.ICCSN8[7]++
	sameHost.From.ICCSN8 = host.To.ICCSN8
	for _, token := range []sm.Token{otherCard, sameHost} {
		command := apdu.Command{INS: apdu.InsAuthenticate, Data: keys.Seal(token), Ne: apdu.WildcardShort}
		expectStatus(t, replay(t, e, mutualAuthenticate), command, apdu.AuthenticationFailure)
	}
}

func TestWhatEndsTheChannel(t *testing.T) {
	e := exchanges.All(t)[0]
	next := e.Steps[firstSecured+1].Command
	for i := 1; i < len(next); i++ {
		if i == 4 {
			continue // a wrong Lc is a wrong length
		}
		card, damaged := replay(t, e, firstSecured+1), bytes.Clone(next)
		damaged[i] ^= 1
		refuses(t, card, damaged, apdu.IncorrectSMDO)
		if card.security.channel != nil || card.unsaved {
			t.Errorf("byte %d changed: the channel is open, or the card has changed", i)
		}
	}
	for name, interrupt := range map[string]func(*Card){
		"unsecured command": func(c *Card) { talk(t, c, "00D68C00 01 31 > 6982") },
		"malformed command": func(c *Card) { talk(t, c, "0CD6 > 6700") },
		"repeated command":  func(c *Card) { refuses(t, c, e.Steps[firstSecured].Command, apdu.IncorrectSMDO) },
		"reset":             (*Card).Reset,
	} {
		card := replay(t, e, firstSecured+1)
		interrupt(card)
		if got, _ := card.Transmit(next); !bytes.Equal(got, []byte{0x69, 0x88}) {
			t.Errorf("%s: the next command gave %X", name, got)
		}
	}
}

func TestFormsOfSecuredCommands(t *testing.T) {
	e := exchanges.All(t)[0]
	keys, host, own := tokens(t, e)
	session, err := keys.Agree(host, own)
	if err != nil {
		t.Fatal(err)
	}
	card := replay(t, e, firstSecured)
	inClear := func(command apdu.Command, want apdu.Status) {
		t.Helper()
		outer, err := apdu.Exchange(card, session.WrapCommand(sm.Command{Command: command}))
		if err != nil {
			t.Fatal(err)
		}
		if got, err := session.UnwrapResponse(outer.Data); err != nil || got.Status != want {
			t.Fatalf("INS %02X in clear gave %v, %v; want %v", command.INS, got.Status, err, want)
		}
	}
	inClear(apdu.Select(layout.DFHCA.AID()), apdu.OK)
	inClear(apdu.UpdateBinary(1, 0, []byte{1}), apdu.SecurityStatusNotSatisfied)

	shortRead := session.WrapCommand(sm.Command{Command: apdu.ReadBinary(1, 0, 1), Le: []byte{1}})
	shortRead.Ne = apdu.WildcardShort
	refuses(t, card, shortRead.Bytes(), apdu.IncorrectSMDO)
}

func TestOneKeyIsActiveAtATime(t *testing.T) {
	card := newCard(t, nil)
	vsd := open(t, card, kdf.VSD128)
	talk(t, vsd, selectHCA)
	talk(t, open(t, card, kdf.CMS128), "00D68100 01 00 > 6982")
	expectBroken(t, vsd, apdu.ReadBinary(1, 0, 1), apdu.IncorrectSMDO)
}

func TestPINsShareOneCounter(t *testing.T) {
	card := newCard(t, nil)
	wrong := func(ref, want string) string { return "002000" + ref + "08 26654321FFFFFFFF >" + want }
	talk(t, card,
		"80200001 > 63C3", "80200006 > 6A88", "80200081 > 6A88", "00200001 06 313233343536 > 6700",
		wrong("01", "63C2"), "80200002 > 63C2",
		rightHome, "80200002 > 9000", "80200001 > 63C3",
		wrong("02", "63C2"), "80200002 > 63C2", selectHCA, "00B08300 00 > 6982",
		rightHome,
	)
	card.Reset()
	talk(t, card, "80200002 > 63C3",
		wrong("01", "63C2"), wrong("02", "63C1"), wrong("01", "63C0"),
		"00200002 08 26123456FFFFFFFF > 6983", "80200002 > 63C0",
	)
	talk(t, newCardWith(t, content(nil), layout.Secrets{}), "80200001 > 6A88")
}
