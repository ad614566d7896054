package channel_test

import (
	"bytes"
	"errors"
	"io"
	"slices"
	"testing"

	"github.com/tkpers/tkpers/iccsn"
	"github.com/tkpers/tkpers/writer/apdu"
	"github.com/tkpers/tkpers/writer/channel"
	"github.com/tkpers/tkpers/writer/internal/exchanges"
	"github.com/tkpers/tkpers/writer/internal/sm"
)

// The steps of a reference exchange.
const (
	readGDO = iota
	mseSet
	getChallenge
	mutualAuthenticate
	firstSecured
)

// script is a card that expects the commands of its steps, in order.
type script struct {
	t     *testing.T
	steps []exchanges.Step
}

func (s *script) Transmit(command []byte) ([]byte, error) {
	if len(s.steps) == 0 {
		s.t.Fatalf("the host sent %X after the end", command)
	}
	step := s.steps[0]
	s.steps = s.steps[1:]
	if !bytes.Equal(command, step.Command) {
		s.t.Fatalf("%s: the host sent\n%X, want\n%X", step.Title, command, step.Command)
	}
	return step.Response, nil
}

func open(t *testing.T, e exchanges.Exchange) (*channel.Channel, error) {
	t.Helper()
	card, err := iccsn.FromBCD(e.Steps[readGDO].Response[2:12])
	if err != nil {
		t.Fatal(err)
	}
	random := bytes.NewReader(slices.Concat(e.Values["rnd.host"], e.Values["kd.host"]))
	return channel.Open(&script{t, e.Steps[mseSet:]}, card, e.Pair, e.Values["key.enc"], e.Values["key.mac"], random)
}

// endingWith returns the first exchange up to a step, which has another response.
func endingWith(t *testing.T, step int, response []byte) exchanges.Exchange {
	e := exchanges.All(t)[0]
	e.Steps = e.Steps[:step+1]
	e.Steps[step].Response = response
	return e
}

func TestReferenceExchangesAsHost(t *testing.T) {
	for _, e := range exchanges.All(t) {
		t.Run(e.Pair.String(), func(t *testing.T) {
			c, err := open(t, e)
			if err != nil {
				t.Fatal(err)
			}
			for _, step := range e.Steps[firstSecured:] {
				if got, err := c.Transmit(step.PlainCommand); err != nil || !bytes.Equal(got, step.PlainResponse) {
					t.Fatalf("%s: got %X, %v; want %X", step.Title, got, err, step.PlainResponse)
				}
			}
		})
	}
}

func TestOpenNamesTheCause(t *testing.T) {
	damaged := exchanges.All(t)[0].Steps[mutualAuthenticate].Response
	damaged[0] ^= 1
	bare := func(s apdu.Status) []byte { return apdu.Response{Status: s}.Bytes() }
	for _, c := range []struct {
		name     string
		step     int
		response []byte
		want     []error
	}{
		{"no key", mseSet, bare(apdu.KeyNotFound), []error{channel.ErrNoKey, apdu.KeyNotFound}},
		{"no key, found late", mutualAuthenticate, bare(apdu.KeyNotFound), []error{channel.ErrNoKey, apdu.KeyNotFound}},
		{"wrong key", mutualAuthenticate, bare(apdu.AuthenticationFailure), []error{channel.ErrWrongKey, apdu.AuthenticationFailure}},
		{"wrong MAC", mutualAuthenticate, damaged, []error{channel.ErrWrongKey}},
		{"no token", mutualAuthenticate, bare(apdu.OK), []error{channel.ErrWrongKey}},
		{"another card", mseSet, bare(apdu.InstructionNotSupported), []error{apdu.InstructionNotSupported}},
		{"short challenge", getChallenge, []byte{1, 2, 0x90, 0}, nil},
		{"pulled", getChallenge, nil, []error{apdu.ErrRemoved}},
	} {
		t.Run(c.name, func(t *testing.T) {
			_, err := open(t, endingWith(t, c.step, c.response))
			if err == nil {
				t.Fatal("the channel opened")
			}
			for _, target := range append(c.want, channel.ErrNoKey, channel.ErrWrongKey) {
				if want := slices.Contains(c.want, target); errors.Is(err, target) != want {
					t.Errorf("%q wraps %q: want %t", err, target, want)
				}
			}
		})
	}
}

func TestOpenChecksAllFourValues(t *testing.T) {
	e := exchanges.All(t)[0]
	keys, err := sm.NewKeys(e.Values["key.enc"], e.Values["key.mac"])
	if err != nil {
		t.Fatal(err)
	}
	for i := range 4 {
		token, err := keys.Unseal(e.Steps[mutualAuthenticate].Response[:sm.SealedSize])
		if err != nil {
			t.Fatal(err)
		}
		[][]byte{token.From.Challenge[:], token.From.ICCSN8[:], token.To.Challenge[:], token.To.ICCSN8[:]}[i][0] ^= 1
		response := apdu.Response{Data: keys.Seal(token), Status: apdu.OK}.Bytes()
		if _, err := open(t, endingWith(t, mutualAuthenticate, response)); !errors.Is(err, channel.ErrWrongKey) {
			t.Errorf("value %d changed: %v", i, err)
		}
	}
}

func TestOpenSendsNothingOnBadArguments(t *testing.T) {
	e := exchanges.All(t)[0]
	e.Steps = e.Steps[:mseSet]
	e.Values["kd.host"] = nil
	if _, err := open(t, e); !errors.Is(err, io.EOF) {
		t.Errorf("without random bytes: %v", err)
	}
	long := exchanges.All(t)[1]
	long.Steps, long.Pair = long.Steps[:mseSet], e.Pair
	if _, err := open(t, long); err == nil {
		t.Errorf("%v took keys of 32 bytes", e.Pair)
	}
}

// answered returns what the host makes of a response to its first secured command.
func answered(t *testing.T, response []byte) ([]byte, error) {
	t.Helper()
	e := endingWith(t, firstSecured, response)
	c, err := open(t, e)
	if err != nil {
		t.Fatal(err)
	}
	command := e.Steps[firstSecured].PlainCommand
	plain, err := c.Transmit(command)
	if err != nil {
		if _, err := c.Transmit(command); !errors.Is(err, channel.ErrBroken) {
			t.Errorf("the next command gave %v", err)
		}
	}
	return plain, err
}

func TestOnlyWhatTheMACCoversCounts(t *testing.T) {
	sound := exchanges.All(t)[0].Steps[firstSecured]
	for i := range sound.Response {
		response := bytes.Clone(sound.Response)
		response[i] ^= 1
		plain, err := answered(t, response)
		if outerStatus := i >= len(response)-2; outerStatus && !bytes.Equal(plain, sound.PlainResponse) {
			t.Errorf("outer status changed: got %X, %v", plain, err)
		} else if !outerStatus && !errors.Is(err, channel.ErrBroken) {
			t.Errorf("byte %d changed: got %X, %v", i, plain, err)
		}
	}
}

func TestBareStatusBreaksTheChannel(t *testing.T) {
	if _, err := answered(t, []byte{0x69, 0x88}); !errors.Is(err, channel.ErrBroken) || !errors.Is(err, apdu.IncorrectSMDO) {
		t.Errorf("6988: %v", err)
	}
	if _, err := answered(t, []byte{0x90, 0x00}); !errors.Is(err, channel.ErrBroken) || errors.Is(err, apdu.OK) {
		t.Errorf("9000: %v", err)
	}
	if _, err := answered(t, nil); !errors.Is(err, apdu.ErrRemoved) {
		t.Errorf("no answer: %v", err)
	}
}

func TestMaxData(t *testing.T) {
	// Long messages have 24 bytes (command) or 21 (response) around whole
	// blocks, of which one byte at least is padding.
	for _, c := range []struct{ limit, command, response int }{
		{0, 0, 0}, {34, 0, 0}, {35, 15, 15}, {261, 239, 239}, {943, 911, 911},
		{1031, 991, 1007}, {1032, 1007, 1007}, {1033, 1007, 1007}, {2057, 2031, 2031}, {1 << 24, 65503, 65503},
	} {
		if got := channel.MaxCommandData(c.limit); got != c.command {
			t.Errorf("MaxCommandData(%d) = %d, want %d", c.limit, got, c.command)
		}
		if got := channel.MaxResponseData(c.limit); got != c.response {
			t.Errorf("MaxResponseData(%d) = %d, want %d", c.limit, got, c.response)
		}
	}
}
