package sm

import (
	"bytes"
	"os"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/tkpers/tkpers/internal/codec/tlv"
	"github.com/tkpers/tkpers/writer/apdu"
	"github.com/tkpers/tkpers/writer/internal/exchanges"
)

func session(t testing.TB, enc, mac []byte, counter uint64) *Session {
	t.Helper()
	keys, err := NewKeys(enc, mac)
	if err != nil {
		t.Fatal(err)
	}
	return &Session{keys, counter}
}

func anySession(t testing.TB) *Session {
	return session(t, bytes.Repeat([]byte{1}, 16), bytes.Repeat([]byte{2}, 16), 0)
}

func TestGematikValuesAsHostAndAsCard(t *testing.T) {
	text, err := os.ReadFile("testdata/secure-messaging.tsv")
	if err != nil {
		t.Fatal(err)
	}
	rows := strings.Split(strings.TrimSpace(string(text)), "\n")[1:]
	if len(rows) != 7 {
		t.Fatalf("%d rows, want 7", len(rows))
	}
	for _, row := range rows {
		f := strings.Fields(row)
		t.Run(f[0]+" "+f[4], func(t *testing.T) {
			counter, err := strconv.ParseUint(f[3], 10, 64)
			if err != nil {
				t.Fatal(err)
			}
			side := func() *Session { return session(t, exchanges.Hex(t, f[1]), exchanges.Hex(t, f[2]), counter) }
			check := checkResponse
			if f[0] == "command" {
				check = checkCommand
			}
			check(t, side(), side(), exchanges.Hex(t, f[4]), exchanges.Hex(t, f[5]))
		})
	}
}

func checkCommand(t *testing.T, host, card *Session, plain, secured []byte) {
	want, err := ParseCommand(plain)
	if err != nil {
		t.Fatal(err)
	}
	want.Enciphered = len(want.Data) > 0
	if got := host.WrapCommand(want).Bytes(); !bytes.Equal(got, secured) {
		t.Errorf("the host sends %X, want %X", got, secured)
	}
	outer, err := apdu.ParseCommand(secured)
	if err != nil {
		t.Fatal(err)
	}
	if got, err := card.UnwrapCommand(outer); err != nil || !reflect.DeepEqual(got, want) {
		t.Errorf("the card reads %+v, %v; want %+v", got, err, want)
	}
}

func checkResponse(t *testing.T, host, card *Session, plain, secured []byte) {
	response, err := apdu.ParseResponse(plain)
	if err != nil {
		t.Fatal(err)
	}
	if got := card.WrapResponse(response, true).Bytes(); !bytes.Equal(got, secured) {
		t.Errorf("the card sends %X, want %X", got, secured)
	}
	if got, err := host.UnwrapResponse(secured[:len(secured)-statusSize]); err != nil || !bytes.Equal(got.Bytes(), plain) {
		t.Errorf("the host reads %X, %v; want %X", got.Bytes(), err, plain)
	}
}

func TestSizesAreThoseOfTheMessages(t *testing.T) {
	s := anySession(t)
	for n := range 600 {
		data := make([]byte, n)
		command := s.WrapCommand(Command{Command: apdu.Command{Data: data}, Enciphered: true})
		if got := len(command.Bytes()); got != CommandSize(n) {
			t.Errorf("a command with %d bytes has %d, not %d", n, got, CommandSize(n))
		}
		for _, enciphered := range []bool{false, true} {
			response := s.WrapResponse(apdu.Response{Data: data}, enciphered)
			if got, want := len(response.Bytes()), ResponseSize(n, enciphered); got != want {
				t.Errorf("a response with %d bytes (enciphered: %t) has %d, not %d", n, enciphered, got, want)
			}
		}
	}
}

func TestDataThatLookLikePaddingSurvive(t *testing.T) {
	for _, data := range [][]byte{{0}, {0x80}, {0x80, 0}, {0xC3, 0x80}, make([]byte, 16), pad([]byte{1})} {
		wrapped := anySession(t).WrapResponse(apdu.Response{Data: data}, true)
		if got, err := anySession(t).UnwrapResponse(wrapped.Data); err != nil || !bytes.Equal(got.Data, data) {
			t.Errorf("%X came back as %X, %v", data, got.Data, err)
		}
	}
}

func TestMalformedObjectsUnderARightMAC(t *testing.T) {
	ok := tlv.Encode(tagStatus, []byte{0x90, 0})
	_, iv := anySession(t).next()
	cryptogram := func(indicator byte, blocks []byte) []byte {
		return slices.Concat(tlv.Encode(tagCryptogram, []byte{indicator}, anySession(t).keys.encrypt(iv, blocks)), ok)
	}
	unwrap := func(objects []byte) error {
		card := anySession(t)
		counter, _ := card.next()
		_, err := anySession(t).UnwrapResponse(slices.Concat(objects, tlv.Encode(tagMAC, card.keys.sum(counter, objects))))
		return err
	}
	if err := unwrap(cryptogram(paddingISO, pad([]byte{1}))); err != nil {
		t.Fatalf("a sound response: %v", err)
	}
	for name, objects := range map[string][]byte{
		"no status":         tlv.Encode(tagClear, []byte{1}),
		"short status":      tlv.Encode(tagStatus, []byte{0x90}),
		"data after status": slices.Concat(ok, tlv.Encode(tagClear, []byte{1})),
		"empty cryptogram":  slices.Concat(tlv.Encode(tagCryptogram), ok),
		"broken block":      slices.Concat(tlv.Encode(tagCryptogram, []byte{paddingISO, 1, 2}), ok),
		"no blocks":         cryptogram(paddingISO, nil),
		"other padding":     cryptogram(2, pad([]byte{1})),
		"no padding":        cryptogram(paddingISO, bytes.Repeat([]byte{1}, 16)),
		"too much padding":  cryptogram(paddingISO, append(pad([]byte{1}), make([]byte, 16)...)),
	} {
		if unwrap(objects) == nil {
			t.Errorf("%s: accepted", name)
		}
	}
}
