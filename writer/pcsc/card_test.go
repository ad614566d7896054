package pcsc

import (
	"errors"
	"runtime"
	"slices"
	"testing"

	"github.com/tkpers/tkpers/writer/apdu"
)

// The moment at which pcscd resets a card cannot be chosen, so these tests play its answers.

func TestConnectDuringAnotherProgramsReset(t *testing.T) {
	type answer struct {
		code     Error
		protocol dword
	}
	good, mismatch, undefined := answer{success, protocolT1}, answer{protocolMismatch, 0}, answer{success, protocolUndefined}
	for _, c := range []struct {
		name    string
		answers []answer
		want    error
		open    int
	}{
		{"a mismatch that passes", []answer{mismatch, good}, nil, 1},
		{"a connection without a protocol", []answer{undefined, good}, nil, 1},
		{"a mismatch that stays", []answer{mismatch, undefined, mismatch}, protocolMismatch, 0},
	} {
		t.Run(c.name, func(t *testing.T) {
			open := 0
			service := Context{lib: &library{
				connect: func(_ handle, _ *char, _, _ dword, _ *handle, protocol *dword) Error {
					next := c.answers[0]
					c.answers, *protocol = c.answers[1:], next.protocol
					if next.code == success {
						open++
					}
					return next.code
				},
				disconnect: func(handle, dword) Error { open--; return success },
			}}
			if _, err := service.Connect("reader"); !errors.Is(err, c.want) {
				t.Errorf("got %v, want %v", err, c.want)
			}
			if len(c.answers) > 0 || open != c.open {
				t.Errorf("%d answers are left and %d handles open, want 0 and %d", len(c.answers), open, c.open)
			}
		})
	}
}

func TestTransmitAfterAnUnannouncedReset(t *testing.T) {
	card := Card{response: make([]byte, 2), lib: &library{
		transmit: func(handle, *ioRequest, *byte, dword, *ioRequest, *byte, *dword) Error { return protocolMismatch },
	}}
	if _, err := card.Transmit(apdu.Select(nil).Bytes()); !errors.Is(err, apdu.ErrReset) {
		t.Errorf("got %v, want %v", err, apdu.ErrReset)
	}
}

func TestCloseResetsBeforeTheTransactionEnds(t *testing.T) {
	if runtime.GOOS != "linux" {
		t.Skip("only pcscd needs it")
	}
	for _, c := range []struct {
		name       string
		begin, end Error
		want       []string
	}{
		{"in a transaction", success, success, []string{"end and reset", "disconnect and leave"}},
		{"in one that cannot be ended", success, cardWasReset, []string{"end and reset", "disconnect and reset"}},
		{"outside of one", sharingViolation, success, []string{"disconnect and reset"}},
	} {
		var got []string
		noting := func(call string, code Error) func(handle, dword) Error {
			return func(_ handle, disposition dword) Error {
				got = append(got, call+map[dword]string{leaveCard: " and leave", resetCard: " and reset"}[disposition])
				return code
			}
		}
		card := Card{lib: &library{
			beginTransaction: func(handle) Error { return c.begin },
			endTransaction:   noting("end", c.end),
			disconnect:       noting("disconnect", success),
		}}
		_ = card.Begin() // it fails in one case
		if err := card.Close(); err != nil || !slices.Equal(got, c.want) {
			t.Errorf("%s: got %q and %v, want %q", c.name, got, err, c.want)
		}
	}
}
