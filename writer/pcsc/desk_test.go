package pcsc_test

import (
	"errors"
	"slices"
	"testing"
	"time"

	"github.com/tkpers/tkpers/internal/testenv/pcscd"
	"github.com/tkpers/tkpers/writer/apdu"
	"github.com/tkpers/tkpers/writer/pcsc"
)

func wantReaders(t *testing.T, service *pcsc.Context, want ...string) {
	t.Helper()
	readers, err := service.Readers()
	must(t, err)
	var got []string
	for _, r := range readers {
		got = append(got, r.Name)
	}
	if !slices.Equal(got, want) {
		t.Errorf("got the readers %q, want %q", got, want)
	}
}

func TestTheHabitsOfOtherSystems(t *testing.T) {
	t.Parallel()
	pcscd.RunAtDesk(t, func(t *testing.T, d *pcscd.Desk) {
		first, second := d.Readers[0], d.Readers[1]
		first.Insert(&echo{})
		service := open(t)

		t.Run("a foreign card", func(t *testing.T) {
			d.AddForeign(pcscd.WindowsHello)
			defer d.Unplug(pcscd.WindowsHello)
			wantReaders(t, service, pcscd.WindowsHello, first.Name, second.Name)
			card, err := service.Connect(pcscd.WindowsHello)
			must(t, err)
			defer card.Close()
			if r, err := apdu.Exchange(card, apdu.Select([]byte{1})); r.Status != apdu.FileNotFound {
				t.Errorf("got %v and %v, want 6A82", r.Status, err)
			}
		})

		t.Run("no count of events", func(t *testing.T) {
			d.StopCounting()
			if r, err := service.Reader(first.Name); !r.Present || r.Events != 0 {
				t.Errorf("got %+v and %v, want a card and no events", r, err)
			}
		})

		t.Run("an idle transaction", func(t *testing.T) {
			d.ResetWhenIdle(time.Hour)
			card := connect(t, first)
			defer card.Close()
			d.Elapse(2 * time.Hour)
			must(t, card.Begin())
			_, err := card.Transmit(command)
			must(t, err)
			d.Elapse(2 * time.Hour)
			_, err = card.Transmit(command)
			wantError(t, err, apdu.ErrReset, "80100068")
		})

		t.Run("no extended length", func(t *testing.T) {
			d.FailExtended(pcscd.ExtendedFault{Code: pcscd.NotTransacted})
			card := connect(t, first)
			defer card.Close()
			if _, err := apdu.Exchange(card, apdu.ReadBinary(1, 0, 300)); !errors.Is(err, pcsc.Error(pcscd.NotTransacted)) {
				t.Errorf("an extended command: got %v, want 80100016", err)
			}
			_, err := card.Transmit(command)
			must(t, err)
		})

		t.Run("a reader that comes and goes", func(t *testing.T) {
			card := connect(t, first)
			defer card.Close()
			d.Unplug(first.Name)
			wantReaders(t, service, second.Name)
			_, err := card.Transmit(command)
			wantError(t, err, pcsc.ErrNoReader, "80100017")
			d.Plug(first.Name)
			wantReaders(t, service, first.Name, second.Name)
		})
	})
}
