// Package exchanges gives the tests of host and card the same reference
// exchanges, which neither side's code made. See testdata/README.md.
package exchanges

import (
	_ "embed" // for the exchanges
	"encoding/hex"
	"strings"
	"testing"

	"github.com/tkpers/tkpers/kdf"
)

//go:embed testdata/trusted-channel.txt
var text string

// Exchange is one session under one key object. Its steps are READ BINARY of
// EF.GDO, MSE SET, GET CHALLENGE, MUTUAL AUTHENTICATE, then secured commands.
type Exchange struct {
	Pair kdf.Pair
	// Values are the keys and random values by their names in the file, such as key.enc.
	Values map[string][]byte
	Steps  []Step
}

// Step is a command and its response. Only a secured one has plain forms.
type Step struct {
	Title                       string
	Command, Response           []byte
	PlainCommand, PlainResponse []byte
}

// All returns both exchanges.
func All(t testing.TB) []Exchange {
	t.Helper()
	var all []Exchange
	for _, section := range strings.Split(text, "## ")[1:] {
		lines := strings.Split(strings.TrimSpace(section), "\n")
		key, err := kdf.ParseName(strings.TrimSpace(lines[0]) + ".ENC")
		if err != nil {
			t.Fatal(err)
		}
		e := Exchange{Pair: key.Pair(), Values: map[string][]byte{}}
		for _, line := range lines[1:] {
			e.add(t, line)
		}
		all = append(all, e)
	}
	if len(all) != 2 {
		t.Fatalf("%d exchanges, want 2", len(all))
	}
	return all
}

func (e *Exchange) add(t testing.TB, line string) {
	t.Helper()
	last := len(e.Steps) - 1
	switch mark, rest, _ := strings.Cut(strings.TrimSpace(line), " "); mark {
	case "#":
		e.Steps = append(e.Steps, Step{Title: rest})
	case ">":
		e.Steps[last].Command = Hex(t, rest)
	case "<":
		e.Steps[last].Response = Hex(t, rest)
	case "plain>":
		e.Steps[last].PlainCommand = Hex(t, rest)
	case "plain<":
		e.Steps[last].PlainResponse = Hex(t, rest)
	default:
		e.Values[mark] = Hex(t, strings.TrimPrefix(rest, "= "))
	}
}

// Hex reads bytes in hex, which may have spaces.
func Hex(t testing.TB, s string) []byte {
	t.Helper()
	b, err := hex.DecodeString(strings.ReplaceAll(s, " ", ""))
	if err != nil {
		t.Fatalf("%q: %v", s, err)
	}
	return b
}
