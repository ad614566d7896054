package virtual

import (
	"bytes"
	"crypto/rand"
	"maps"
	"strings"
	"testing"

	"github.com/tkpers/tkpers/iccsn"
	"github.com/tkpers/tkpers/kdf"
	"github.com/tkpers/tkpers/layout"
	"github.com/tkpers/tkpers/writer/apdu"
	"github.com/tkpers/tkpers/writer/channel"
	"github.com/tkpers/tkpers/writer/internal/exchanges"
)

const (
	selectMF  = "00A4040C > 9000"
	selectHCA = "00A4040C 06 D27600000102 > 9000"
	rightHome = "00200002 08 26123456FFFFFFFF > 9000"
)

var number = iccsn.ICCSN{0x80, 0x27, 0x68, 0x83, 0x11, 0x00, 0x00, 0x16, 0x85, 0x83}

type files = map[layout.Name]layout.File

// content has five bytes in EF.PD and two in EF.GVD, unless more says otherwise.
func content(more files) layout.Card {
	all := files{
		layout.GDO: {Data: layout.BuildGDO(number)},
		layout.PD:  {Data: []byte{0x01, 0x91, 3, 4, 5}},
		layout.GVD: {Data: []byte{0xAA, 0xBB}},
	}
	maps.Copy(all, more)
	return layout.Card{Generation: layout.G21, Files: all}
}

func secrets() layout.Secrets {
	return layout.Secrets{Keys: kdf.New(kdf.Gematik).Derive(number), PIN: layout.TestPIN, PUK: layout.TestPUK}
}

func newCard(t testing.TB, more files) *Card {
	t.Helper()
	return newCardWith(t, content(more), secrets())
}

func newCardWith(t testing.TB, content layout.Card, secrets layout.Secrets) *Card {
	t.Helper()
	card, err := New(content, secrets)
	if err != nil {
		t.Fatal(err)
	}
	return card
}

func tryOpen(card apdu.Transport, pair kdf.Pair) (*channel.Channel, error) {
	keys := secrets().Keys
	enc, mac, _ := keys.Pair(pair)
	return channel.Open(card, number, pair, enc, mac, rand.Reader)
}

func open(t *testing.T, card apdu.Transport, pair kdf.Pair) *channel.Channel {
	t.Helper()
	c, err := tryOpen(card, pair)
	if err != nil {
		t.Fatal(err)
	}
	return c
}

// talk runs lines of the form "command > response", in hex.
func talk(t *testing.T, card apdu.Transport, lines ...string) {
	t.Helper()
	for _, line := range lines {
		command, want, _ := strings.Cut(line, ">")
		expect(t, card, exchanges.Hex(t, command), exchanges.Hex(t, want))
	}
}

func expect(t *testing.T, card apdu.Transport, command, want []byte) {
	t.Helper()
	if got, err := card.Transmit(command); err != nil || !bytes.Equal(got, want) {
		t.Fatalf("%X gave\n%X, %v; want\n%X", command, got, err, want)
	}
}

func expectStatus(t *testing.T, card apdu.Transport, command apdu.Command, want apdu.Status) {
	t.Helper()
	if got, err := apdu.Exchange(card, command); err != nil || got.Status != want {
		t.Fatalf("INS %02X with %d bytes and Ne %d gave %v, %v; want %v", command.INS, len(command.Data), command.Ne, got.Status, err, want)
	}
}
