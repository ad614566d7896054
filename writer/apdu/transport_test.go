package apdu_test

import (
	"encoding/hex"
	"fmt"
	"strings"
	"testing"

	"github.com/tkpers/tkpers/writer/apdu"
)

type transportFunc func([]byte) ([]byte, error)

func (f transportFunc) Transmit(command []byte) ([]byte, error) { return f(command) }

func TestExchangeFollowsTheCard(t *testing.T) {
	// A dialogue is commands and answers in turn.
	for name, c := range map[string]struct{ dialogue, want string }{
		"61xx":               {"00B0000000 6102 00C0000002 AABB9000", "AABB9000"},
		"61xx in parts":      {"00B0000000 AA6100 00C0000000 BB6101 00C0000001 CC6282", "AABBCC6282"},
		"6Cxx":               {"00B0000000 6C02 00B0000002 AABB9000", "AABB9000"},
		"6Cxx once only":     {"00B0000000 6C02 00B0000002 6C03", "6C03"},
		"6Cxx within 61xx":   {"00B0000000 6100 00C0000000 6C01 00C0000001 AA9000", "AA9000"},
		"secured, channel 1": {"0DB000000397010000 6C04 0DB000000397010004 6104 01C0000004 990290009000", "990290009000"},
		"no end":             {"00B0000000 6101 00C0000001 6101", "does not end"},
	} {
		t.Run(name, func(t *testing.T) {
			rest := strings.Fields(c.dialogue)
			first, _ := hex.DecodeString(rest[0])
			command, err := apdu.ParseCommand(first)
			if err != nil {
				t.Fatal(err)
			}
			response, err := apdu.Exchange(transportFunc(func(sent []byte) ([]byte, error) {
				if len(rest) == 0 || fmt.Sprintf("%X", sent) != rest[0] {
					t.Fatalf("sent %X, want %v", sent, rest)
				}
				answer := rest[1]
				rest = rest[2:]
				return hex.DecodeString(answer)
			}), command)
			if got := fmt.Sprintf("%X", response.Bytes()); len(rest) > 0 || got != c.want && (err == nil || !strings.Contains(err.Error(), c.want)) {
				t.Errorf("got %s, %v with %v unsent, want %s", got, err, rest, c.want)
			}
		})
	}
}

func TestExchangeEndsAnEndlessAnswer(t *testing.T) {
	endless := transportFunc(func([]byte) ([]byte, error) { return append(make([]byte, 256), 0x61, 0x00), nil })
	if _, err := apdu.Exchange(endless, apdu.GetChallenge(8)); err == nil {
		t.Error("an endless answer was accepted")
	}
}
