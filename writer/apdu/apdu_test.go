package apdu_test

import (
	"bytes"
	"errors"
	"reflect"
	"strings"
	"testing"

	"github.com/tkpers/tkpers/writer/apdu"
	"github.com/tkpers/tkpers/writer/internal/exchanges"
)

func TestCommandCodings(t *testing.T) {
	zeros := func(n int) string { return strings.Repeat("00", n) }
	for _, c := range []struct {
		command apdu.Command
		want    string
	}{
		{apdu.Activate(), "00440000"},
		{apdu.Deactivate(), "00040000"},
		{apdu.GetChallenge(16), "00840000 10"},
		{apdu.Select(nil), "00A4040C"},
		{apdu.Select([]byte{0xD2, 0x76, 0, 0, 1, 2}), "00A4040C 06 D27600000102"},
		{apdu.ReadRecord(0x10, 2), "00B20284 00"},
		{apdu.ReadBinary(2, 0, apdu.WildcardShort), "00B08200 00"},
		{apdu.ReadBinary(0, 0x123, 255), "00B00123 FF"},
		{apdu.ReadBinary(0, 0, 257), "00B00000 000101"},
		{apdu.ReadBinary(1, 2, apdu.WildcardExtended), "00B08102 000000"},
		{apdu.UpdateBinary(0x0C, 0, []byte{0x31}), "00D68C00 01 31"},
		{apdu.UpdateBinary(0, 0, make([]byte, 255)), "00D60000 FF" + zeros(255)},
		{apdu.UpdateBinary(0, 0, make([]byte, 256)), "00D60000 000100" + zeros(256)},
		{apdu.SetLogicalEOF(0, 0xE4), "800E00E4"},
		{apdu.Command{Data: []byte{7}, Ne: apdu.WildcardShort}, "00000000 01 07 00"},
		{apdu.Command{Data: []byte{7}, Ne: apdu.WildcardExtended}, "00000000 000001 07 0000"},
		{apdu.Command{Data: make([]byte, 256), Ne: 256}, "00000000 000100" + zeros(256) + "0100"},
	} {
		want := exchanges.Hex(t, c.want)
		if got := c.command.Bytes(); !bytes.Equal(got, want) {
			t.Errorf("got %X, want %X", got, want)
		}
		if got, err := apdu.ParseCommand(want); err != nil || !reflect.DeepEqual(got, c.command) {
			t.Errorf("%X parses as %+v, %v", want, got, err)
		}
	}
}

func TestMalformedCommands(t *testing.T) {
	for _, text := range []string{
		"", "00B000", "00D60000 02 01", "00D60000 01 01 0000", "00D60000 00 01",
		"00D60000 000002 01", "00D60000 000001 01 00", "00D60000 000000 0000", "00D60000 000001 01 000000",
	} {
		if got, err := apdu.ParseCommand(exchanges.Hex(t, text)); err == nil {
			t.Errorf("%s parses as %+v", text, got)
		}
	}
}

func FuzzParseCommand(f *testing.F) {
	f.Add([]byte{0, 0xB0, 0x81, 0, 0, 0, 5})
	f.Add([]byte{0, 0xD6, 0, 0, 1, 7, 0})
	f.Fuzz(func(t *testing.T, b []byte) {
		command, err := apdu.ParseCommand(b)
		if err != nil {
			t.Skip()
		}
		again, err := apdu.ParseCommand(command.Bytes())
		if err != nil || !reflect.DeepEqual(again, command) || len(command.Bytes()) > len(b) {
			t.Errorf("%X comes back as %X, %v", b, command.Bytes(), err)
		}
	})
}

func TestPosition(t *testing.T) {
	for _, c := range []struct {
		sfi    byte
		offset int
	}{{0, 0}, {0, 0x7FFF}, {1, 0}, {30, apdu.MaxSFIOffset}} {
		if sfi, offset := apdu.ReadBinary(c.sfi, c.offset, 1).Position(); sfi != c.sfi || offset != c.offset {
			t.Errorf("got %d and %d, want %+v", sfi, offset, c)
		}
	}
}

func TestStatusTexts(t *testing.T) {
	for status, want := range map[apdu.Status]string{
		0x6982: "6982 (access rule not met)",
		0x63C2: "63C2 (counter at 2)",
		0x6300: "6300 (authentication failed)",
		0x0102: "0102 (unknown status)",
	} {
		if got := status.Error(); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

// answer is a card that gives one response to everything.
type answer struct {
	response []byte
	err      error
}

func (a answer) Transmit([]byte) ([]byte, error) { return a.response, a.err }

func TestExchangeFails(t *testing.T) {
	for _, c := range []struct {
		card answer
		want error
	}{{answer{}, apdu.ErrRemoved}, {answer{response: []byte{0x90}}, apdu.ErrRemoved}, {answer{err: apdu.ErrReset}, apdu.ErrReset}} {
		if _, err := apdu.Exchange(c.card, apdu.Activate()); !errors.Is(err, c.want) {
			t.Errorf("%+v: got %v, want %v", c.card, err, c.want)
		}
	}
}
