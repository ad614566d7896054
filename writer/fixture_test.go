package writer_test

import (
	"bytes"
	"errors"
	"maps"
	"testing"

	"github.com/tkpers/tkpers/iccsn"
	"github.com/tkpers/tkpers/kdf"
	"github.com/tkpers/tkpers/layout"
	"github.com/tkpers/tkpers/writer"
	"github.com/tkpers/tkpers/writer/apdu"
	"github.com/tkpers/tkpers/writer/virtual"
)

var (
	number   = must(iccsn.Parse("80276881230000000001"))
	keys     = kdf.New(kdf.Gematik).Derive(number)
	vsdFiles = []layout.Name{layout.PD, layout.VD, layout.GVD, layout.StatusVD}
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// content returns a card whose three data files have the given sizes, and
// bytes that depend on the seed and the offset.
func content(seed byte, locked bool, pd, vd, gvd int) layout.Card {
	fill := func(n int) layout.File {
		data := make([]byte, n)
		for i := range data {
			data[i] = seed + byte(i) + byte(i>>8)
		}
		return layout.File{Data: data}
	}
	return layout.Card{Generation: layout.G21, Locked: locked, Files: map[layout.Name]layout.File{
		layout.GDO: {Data: layout.BuildGDO(number)},
		layout.PD:  fill(pd), layout.VD: fill(vd), layout.GVD: fill(gvd),
		layout.StatusVD: {Data: append([]byte{layout.StatusClosed}, fill(24).Data...)},
	}}
}

func oldContent(locked bool) layout.Card { return content(1, locked, 850, 1100, 500) }
func newContent(locked bool) layout.Card { return content(2, locked, 400, 560, 230) }

func with(card layout.Card, name layout.Name, data []byte) layout.Card {
	card.Files = maps.Clone(card.Files)
	card.Files[name] = layout.File{Data: data}
	return card
}

func chip(card layout.Card) *virtual.Card {
	return must(virtual.New(card, layout.Secrets{Keys: keys, PIN: layout.TestPIN, PUK: layout.TestPUK, CAN: can}))
}

const can = "123123"

// onBothInterfaces runs a test with a function that puts a card into the reader.
func onBothInterfaces(t *testing.T, test func(t *testing.T, present func(*virtual.Card) *virtual.Card)) {
	t.Run("contacts", func(t *testing.T) { test(t, func(card *virtual.Card) *virtual.Card { return card }) })
	t.Run("contactless", func(t *testing.T) { test(t, contactless) })
}

func contactless(card *virtual.Card) *virtual.Card {
	card.SetContactless(true)
	return card
}

var withCAN = writer.Options{CAN: writer.CAN(can)}

func write(t apdu.Transport, job writer.Job) (writer.Result, error) {
	s, err := withCAN.Open(t)
	if err != nil {
		return writer.Result{}, err
	}
	if job.Keys == nil {
		job.Keys = &keys
	}
	return s.Write(job)
}

func sameFiles(a, b layout.Card, names ...layout.Name) bool {
	for _, name := range names {
		if !bytes.Equal(a.Files[name].Data, b.Files[name].Data) {
			return false
		}
	}
	return true
}

func expect(t *testing.T, card *virtual.Card, want layout.Card) {
	t.Helper()
	got := card.Content()
	if got.Locked != want.Locked {
		t.Errorf("locked is %v, want %v", got.Locked, want.Locked)
	}
	for _, name := range vsdFiles {
		if !sameFiles(got, want, name) {
			t.Errorf("%s is\n%X, want\n%X", name, got.Files[name].Data, want.Files[name].Data)
		}
	}
}

// wire counts the commands to a card, and can pull it.
type wire struct {
	apdu.Transport
	sent int
	// pullAt is the number of the command that the card runs without answering.
	pullAt int
}

func (w *wire) Transmit(command []byte) ([]byte, error) {
	if w.sent++; w.pullAt > 0 && w.sent > w.pullAt {
		return nil, errors.New("a command was sent after the card was pulled")
	}
	answer, err := w.Transport.Transmit(command)
	if w.sent == w.pullAt {
		return nil, apdu.ErrRemoved
	}
	return answer, err
}

// transportFunc stands in for a card that misbehaves.
type transportFunc func([]byte) ([]byte, error)

func (f transportFunc) Transmit(command []byte) ([]byte, error) { return f(command) }
