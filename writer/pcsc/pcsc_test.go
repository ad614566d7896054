package pcsc_test

import (
	"bytes"
	"context"
	"errors"
	"slices"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/tkpers/tkpers/internal/testenv/pcscd"
	"github.com/tkpers/tkpers/writer/apdu"
	"github.com/tkpers/tkpers/writer/pcsc"
)

var (
	atr     = []byte{0x3B, 0x90, 0x96, 0x81, 0xB1, 0xFE, 0x45, 0x1F, 0x03, 0x91}
	command = apdu.GetChallenge(8).Bytes()
)

// echo answers a command with the command itself and 9000. Once it is dying, it
// leaves the reader instead of answering.
type echo struct {
	resets atomic.Int32
	dying  atomic.Bool
}

func (e *echo) ATR() []byte { return atr }
func (e *echo) Reset()      { e.resets.Add(1) }

func (e *echo) Transmit(command []byte) ([]byte, error) {
	if e.dying.Load() {
		return nil, apdu.ErrRemoved
	}
	return slices.Concat(command, []byte{0x90, 0x00}), nil
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func wantError(t *testing.T, err, want error, text string) {
	t.Helper()
	if !errors.Is(err, want) || !strings.Contains(err.Error(), text) {
		t.Errorf("got %v, want %q with the words %q", err, want, text)
	}
}

func open(t *testing.T) *pcsc.Context {
	t.Helper()
	service, err := pcsc.Open()
	must(t, err)
	t.Cleanup(func() { _ = service.Close() }) // some tests stop the daemon
	return service
}

func connect(t *testing.T, reader *pcscd.Reader) *pcsc.Card {
	t.Helper()
	card, err := open(t).Connect(reader.Name)
	must(t, err)
	return card
}

func TestWhatIsMissingHasItsOwnMessage(t *testing.T) {
	t.Parallel()
	pcscd.Run(t, func(t *testing.T, d *pcscd.Daemon) {
		service := open(t)
		_, err := service.Connect(d.Readers[0].Name)
		wantError(t, err, pcsc.ErrNoCard, `reader "Virtual PCD 00 00": no card in the reader: insert one`)
		_, err = service.Connect("Lesegerät")
		wantError(t, err, pcsc.ErrNoReader, `reader "Lesegerät": no such reader`)
		_, err = service.Wait(t.Context(), pcsc.Reader{Name: "Lesegerät"})
		wantError(t, err, pcsc.ErrNoReader, `reader "Lesegerät": no such reader`)

		d.StartWithoutReaders()
		_, err = open(t).Readers()
		wantError(t, err, pcsc.ErrNoReader, "no card reader found: plug one in")

		d.Stop()
		_, err = pcsc.Open()
		wantError(t, err, pcsc.ErrNoService, "install pcscd and start it")
	})
}

func TestTransmit(t *testing.T) {
	t.Parallel()
	pcscd.Run(t, func(t *testing.T, d *pcscd.Daemon) {
		d.Readers[1].Insert(&echo{})
		card := connect(t, d.Readers[1])
		must(t, card.Begin())
		var got, want [][]byte
		for _, size := range []int{0, 1, 255, 256, 2048, 32768} {
			data := bytes.Repeat([]byte{0x00, 0xFF, byte(size)}, size)[:size]
			command := apdu.Command{INS: 0xD6, Data: data, Ne: size}.Bytes()
			response, err := card.Transmit(command)
			must(t, err)
			got, want = append(got, response), append(want, append(command, 0x90, 0x00))
		}
		// Compared last, since a later command must not change an earlier response.
		for i := range want {
			if !bytes.Equal(got[i], want[i]) {
				t.Errorf("the echo of %d bytes differs, and has %d", len(want[i]), len(got[i]))
			}
		}
		must(t, card.End())
		must(t, card.Close())
	})
}

func TestCloseResetsTheCard(t *testing.T) {
	t.Parallel()
	pcscd.Run(t, func(t *testing.T, d *pcscd.Daemon) {
		chip := &echo{}
		d.Readers[0].Insert(chip)
		first, second := connect(t, d.Readers[0]), connect(t, d.Readers[0])
		readers, err := open(t).Readers()
		must(t, err)
		if !readers[0].InUse || readers[1].InUse {
			t.Errorf("only the first reader is in use, got %+v", readers)
		}

		before := chip.resets.Load()
		must(t, first.Close())
		_, err = second.Transmit(command)
		wantError(t, err, apdu.ErrReset, "present it again")
		if chip.resets.Load() == before {
			t.Error("the chip was not reset")
		}
	})
}

func TestTransactionKeepsOthersOut(t *testing.T) {
	t.Parallel()
	pcscd.Run(t, func(t *testing.T, d *pcscd.Daemon) {
		d.Readers[0].Insert(&echo{})
		first, second := connect(t, d.Readers[0]), connect(t, d.Readers[0])
		must(t, first.Begin())
		answered := make(chan error, 1)
		go func() {
			_, err := second.Transmit(command)
			answered <- err
		}()
		select {
		case err := <-answered:
			t.Fatalf("another connection's command ended during the transaction, with error %v", err)
		case <-time.After(200 * time.Millisecond):
		}
		must(t, first.End())
		must(t, <-answered)
	})
}

func TestPull(t *testing.T) {
	t.Parallel()
	pcscd.Run(t, func(t *testing.T, d *pcscd.Daemon) {
		chip := &echo{}
		d.Readers[0].Insert(chip)
		card := connect(t, d.Readers[0])
		must(t, card.Begin())

		chip.dying.Store(true)
		_, err := card.Transmit(command)
		wantError(t, err, apdu.ErrRemoved, "present it again")

		d.Readers[0].AwaitEmpty()
		_, err = card.Transmit(command)
		wantError(t, err, apdu.ErrRemoved, "present it again")
		must(t, card.Close())
	})
}

func TestWaitSeesEveryCard(t *testing.T) {
	t.Parallel()
	pcscd.Run(t, func(t *testing.T, d *pcscd.Daemon) {
		service, reader := open(t), d.Readers[0]
		var first pcsc.Reader
		waited := make(chan error)
		go func() {
			var err error
			first, err = service.Wait(t.Context(), pcsc.Reader{Name: reader.Name})
			waited <- err
		}()
		pull := reader.Insert(&echo{})
		must(t, <-waited)
		if !first.Present || first.Mute || !bytes.Equal(first.ATR, atr) {
			t.Fatalf("after the insertion: %+v", first)
		}

		pull()
		reader.Insert(&echo{})
		second, err := service.Wait(t.Context(), first)
		must(t, err)
		if !second.Present || second.Events != first.Events+2 {
			t.Errorf("%+v was swapped for %+v, want two events more", first, second)
		}
	})
}

func TestWaitEnds(t *testing.T) {
	t.Parallel()
	pcscd.Run(t, func(t *testing.T, d *pcscd.Daemon) {
		service, empty := open(t), pcsc.Reader{Name: d.Readers[0].Name}
		ctx, cancel := context.WithTimeout(t.Context(), 50*time.Millisecond)
		defer cancel()
		_, err := service.Wait(ctx, empty)
		wantError(t, err, context.DeadlineExceeded, "")

		d.Stop()
		_, err = service.Wait(t.Context(), empty)
		wantError(t, err, pcsc.ErrNoService, "start it")
	})
}
