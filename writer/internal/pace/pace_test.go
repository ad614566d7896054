package pace

import (
	"bytes"
	_ "embed"
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/tkpers/tkpers/writer/apdu"
	"github.com/tkpers/tkpers/writer/internal/exchanges"
	"github.com/tkpers/tkpers/writer/internal/sm"
)

//go:embed testdata/vectors.tsv
var vectors string

// example is a published run: its values in hex, by name.
type example map[string]string

func examples() (icao, bsi example) {
	icao, bsi = example{}, example{}
	for line := range strings.Lines(vectors) {
		cells := strings.Split(strings.TrimRight(line, "\r\n"), "\t")
		icao[cells[0]], bsi[cells[0]] = cells[1], cells[2]
	}
	return icao, bsi
}

func (e example) bytes(t testing.TB, names ...string) (all []byte) {
	for _, name := range names {
		all = append(all, exchanges.Hex(t, e[name])...)
	}
	return all
}

func (e example) host(t testing.TB) Host {
	return Host{Password: Password(e.bytes(t, "k_pi")), Random: bytes.NewReader(e.bytes(t, "host_map_private", "host_private"))}
}

func (e example) card(t testing.TB) *Card {
	return NewCard(Password(e.bytes(t, "k_pi")), bytes.NewReader(e.bytes(t, "nonce", "card_map_private", "card_private")))
}

// dialogue returns the five commands and their answers, framed as gemSpec_COS 14.7.2.1 says.
func (e example) dialogue(t testing.TB) (commands, answers [][]byte) {
	for _, pair := range [][2]string{
		{"0022C1A4 0F 800A04007F00070202040202 830102", ""},
		{"10860000 02 7C00 00", "7C12 8010" + e["nonce_enc"]},
		{"10860000 45 7C43 8141" + e["host_map_public"] + "00", "7C43 8241" + e["card_map_public"]},
		{"10860000 45 7C43 8341" + e["host_public"] + "00", "7C43 8441" + e["card_public"]},
		{"00860000 0C 7C0A 8508" + e["host_token"] + "00", "7C0A 8608" + e["card_token"]},
	} {
		commands, answers = append(commands, exchanges.Hex(t, pair[0])), append(answers, exchanges.Hex(t, pair[1]+"9000"))
	}
	return commands, answers
}

// checkSession compares a session with the one of the published secret and keys.
func (e example) checkSession(t *testing.T, got *sm.Session) {
	t.Helper()
	secret := e.bytes(t, "shared_secret")
	if keys := slices.Concat(KDF(secret, sm.ForEnciphering), KDF(secret, sm.ForMAC)); !bytes.Equal(keys, e.bytes(t, "k_enc", "k_mac")) {
		t.Errorf("the keys are %X", keys)
	}
	want, err := sm.NewSession(secret, keySize)
	if err != nil {
		t.Fatal(err)
	}
	probe := sm.Command{Command: apdu.Select([]byte{1}), Enciphered: true}
	if got == nil || !bytes.Equal(got.WrapCommand(probe).Data, want.WrapCommand(probe).Data) {
		t.Error("the session does not have these keys")
	}
}

// script is a card that gives its answers in turn, and keeps the commands.
type script struct{ answers, commands [][]byte }

func (s *script) Transmit(command []byte) ([]byte, error) {
	s.commands = append(s.commands, command)
	if len(s.commands) > len(s.answers) {
		return nil, apdu.ErrRemoved
	}
	return s.answers[len(s.commands)-1], nil
}

func parse(t testing.TB, command []byte) apdu.Command {
	c, err := apdu.ParseCommand(command)
	if err != nil {
		t.Fatal(err)
	}
	return c
}

func TestPublishedRuns(t *testing.T) {
	icao, bsi := examples()
	for name, e := range map[string]example{"ICAO": icao, "BSI": bsi} {
		commands, answers := e.dialogue(t)
		t.Run(name+" host", func(t *testing.T) {
			card := &script{answers: answers}
			session, err := e.host(t).Run(card)
			if err != nil || !slices.EqualFunc(card.commands, commands, bytes.Equal) {
				t.Fatalf("got %v after\n%X, want\n%X", err, card.commands, commands)
			}
			e.checkSession(t, session)
		})
		t.Run(name+" card", func(t *testing.T) {
			card := e.card(t)
			var session *sm.Session
			for i := 1; i < len(commands); i++ {
				data, opened, err := card.Answer(parse(t, commands[i]))
				if got := slices.Concat(data, []byte{0x90, 0}); err != nil || session != nil || !bytes.Equal(got, answers[i]) {
					t.Fatalf("step %d: got %X, %v; want %X, and no session before the last", i, got, err, answers[i])
				}
				session = opened
			}
			e.checkSession(t, session)
		})
	}
}

func TestPublishedSecureMessaging(t *testing.T) {
	_, e := examples()
	_, answers := e.dialogue(t)
	host := e.host(t)
	host.Password = FromCAN("123456")
	session, err := host.Run(&script{answers: answers})
	if err != nil {
		t.Fatal(err)
	}
	command := session.WrapCommand(sm.Command{Command: apdu.Command{Data: e.bytes(t, "sm_plain_counter_1")}, Enciphered: true})
	if want := exchanges.Hex(t, "871101"+e["sm_cryptogram_counter_1"]); !bytes.HasPrefix(command.Data, want) {
		t.Errorf("got %X, want it to begin with %X", command.Data, want)
	}
	if _, err := session.UnwrapResponse(exchanges.Hex(t, e["sm_mac_input_counter_2"]+"8E08"+e["sm_mac_counter_2"])); err != nil {
		t.Error(err)
	}
}

// One secret in 256 begins with a zero byte, which a big number drops.
func TestASecretKeepsItsLeadingZeros(t *testing.T) {
	const multiple = 856 // the first whose X is that small
	other := newParty([nonceSize]byte{}, bytes.NewReader(append(make([]byte, 30), multiple>>8, multiple&0xFF)))
	own := newParty([nonceSize]byte{}, bytes.NewReader(append(make([]byte, 31), 1)))
	point, errOther := other.draw()
	_, errOwn := own.draw()
	if err := errors.Join(errOther, errOwn, own.agree(point)); err != nil {
		t.Fatal(err)
	}
	if len(point) != 65 || point[1] != 0 || !bytes.Equal(own.secret, point[1:33]) {
		t.Errorf("got the secret %X of the point %X", own.secret, point)
	}
}

// A fault replaces the data of one step's message.
type fault struct {
	name string
	step int
	data []byte
	want error
}

// faults spoils one side's messages. The other side's tell which point would be its own.
func faults(own, other [][]byte) (all []fault) {
	flipLast := func(b []byte) []byte { return append(bytes.Clone(b[:len(b)-1]), b[len(b)-1]^1) }
	for _, i := range []int{2, 3} {
		tag := uint32(own[i][2])
		all = append(all,
			fault{"a point off the curve", i, flipLast(own[i]), ErrData},
			fault{"the point at infinity", i, wrap(tag, []byte{0}), ErrData},
			fault{"a point of zeros", i, wrap(tag, append([]byte{4}, make([]byte, 64)...)), ErrData},
			fault{"a compressed point", i, wrap(tag, append([]byte{2}, own[i][5:37]...)), ErrData},
			fault{"the other side's point", i, wrap(tag, other[i][4:]), ErrData})
	}
	for i := 1; i <= 4; i++ {
		all = append(all,
			fault{"cut off", i, own[i][:len(own[i])-1], ErrData},
			fault{"a byte too many", i, append(bytes.Clone(own[i]), 0), ErrData},
			fault{"nothing", i, nil, ErrData},
			fault{"the next step", i, own[i%4+1], ErrOrder})
	}
	return append(all,
		fault{"a wrong token", 4, flipLast(own[4]), ErrToken},
		fault{"the other side's token", 4, wrap(uint32(own[4][2]), other[4][4:]), ErrToken},
		fault{"half a token", 4, wrap(uint32(own[4][2]), own[4][4:8]), ErrData})
}

// payloads returns the data of a dialogue's messages.
func payloads(t testing.TB, e example) (commands, answers [][]byte) {
	commands, answers = e.dialogue(t)
	for i := range commands {
		commands[i], answers[i] = parse(t, commands[i]).Data, answers[i][:len(answers[i])-2]
	}
	return commands, answers
}

func TestTheHostEndsAtAFaultyAnswer(t *testing.T) {
	e, _ := examples()
	commandData, answerData := payloads(t, e)
	for _, f := range append(faults(answerData, commandData), fault{"a short nonce", 1, wrap(nonceStep.answer, make([]byte, 8)), ErrData}) {
		t.Run(fmt.Sprint(f.name, " in step ", f.step), func(t *testing.T) {
			_, answers := e.dialogue(t)
			answers[f.step] = apdu.Response{Data: f.data, Status: apdu.OK}.Bytes()
			card := &script{answers: answers}
			if session, err := e.host(t).Run(card); !errors.Is(err, f.want) || session != nil || len(card.commands) != f.step+1 {
				t.Errorf("got %v after %d commands, want %v at once", err, len(card.commands), f.want)
			}
		})
	}
}

func TestTheHostTellsRefusalsApart(t *testing.T) {
	e, _ := examples()
	for _, c := range []struct {
		step   int
		status apdu.Status
		want   error
	}{
		{0, apdu.KeyNotFound, ErrNoKey},
		{0, apdu.WrongParameters, ErrNoKey},
		{1, apdu.KeyNotFound, ErrNoKey},
		{1, apdu.SecurityStatusNotSatisfied, nil},
		{2, apdu.AuthenticationFailure, nil},
		{4, apdu.AuthenticationFailure, ErrPassword},
	} {
		_, answers := e.dialogue(t)
		answers[c.step] = apdu.Response{Status: c.status}.Bytes()
		_, err := e.host(t).Run(&script{answers: answers})
		for _, cause := range []error{ErrNoKey, ErrPassword} {
			if !errors.Is(err, c.status) || errors.Is(err, cause) != errors.Is(c.want, cause) {
				t.Errorf("%v in step %d: got %v, want the cause %v", c.status, c.step, err, c.want)
			}
		}
	}
}

func TestTheCardEndsAtAFaultyCommand(t *testing.T) {
	e, _ := examples()
	commands, _ := e.dialogue(t)
	for _, f := range faults(payloads(t, e)) {
		t.Run(fmt.Sprint(f.name, " in step ", f.step), func(t *testing.T) {
			card := e.card(t)
			for _, command := range commands[1:f.step] {
				if _, _, err := card.Answer(parse(t, command)); err != nil {
					t.Fatal(err)
				}
			}
			sound := parse(t, commands[f.step])
			faulty := sound
			faulty.Data = f.data
			if answer, session, err := card.Answer(faulty); !errors.Is(err, f.want) || answer != nil || session != nil {
				t.Errorf("got %X, %v; want %v", answer, err, f.want)
			}
			if _, _, err := card.Answer(sound); !errors.Is(err, ErrOrder) || card.party != nil {
				t.Errorf("the sound step afterwards: got %v, want a run that has ended", err)
			}
		})
	}
}

func TestOffered(t *testing.T) {
	const ours = "3012 060A04007F00070202040202 020102 02010D"
	for content, want := range map[string]bool{
		"3114" + ours:          true,
		"3114" + ours + "0000": true,
		"3128 3012 060A04007F00070202040204 020102 020111" + ours: true,
		"3114 3012 060A04007F00070202040202 020101 02010D":        false,
		"3114 3012 060A04007F00070202040202 020102 02010C":        false,
		"3115" + ours: false,
		"":            false,
	} {
		if got := Offered(exchanges.Hex(t, content)); got != want {
			t.Errorf("%s: got %v, want %v", content, got, want)
		}
	}
}

// FuzzHost replaces one answer of a published run. Only the published values may give a session.
func FuzzHost(f *testing.F) {
	e, _ := examples()
	_, sound := e.dialogue(f)
	for i, answer := range sound {
		f.Add(uint8(i), answer)
	}
	f.Fuzz(func(t *testing.T, step uint8, answer []byte) {
		Offered(answer)
		i, answers := int(step)%len(sound), slices.Clone(sound)
		answers[i] = answer
		session, err := e.host(t).Run(&script{answers: answers})
		if (err == nil) != (session != nil) {
			t.Fatalf("got a session %v, and %v", session != nil, err)
		}
		if value := sound[i][min(4, len(sound[i])-2):]; err == nil && !bytes.HasSuffix(answer, value) {
			t.Errorf("%X in step %d gave a session", answer, i)
		}
	})
}
