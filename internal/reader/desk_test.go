package reader

import (
	"context"
	"errors"
	"slices"
	"testing"
	"time"

	"github.com/tkpers/tkpers/internal/codec/kvk"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/internal/testenv/pcscd"
	"github.com/tkpers/tkpers/writer/apdu"
)

// memoryCard has the application of a KVK, and nothing else.
type memoryCard struct{ chip }

func (memoryCard) Transmit(command []byte) ([]byte, error) {
	if len(command) > 5 && slices.Equal(command[5:], kvk.AID()) {
		return []byte{0x90, 0x00}, nil
	}
	return []byte{0x6A, 0x82}, nil
}

func TestTheHealthCardIsFoundAmongOthers(t *testing.T) {
	t.Parallel()
	pcscd.RunAtDesk(t, func(t *testing.T, d *pcscd.Desk) {
		// Each case adds a card, and then knows the one that is taken by its answer.
		for _, c := range []struct {
			name    string
			add     func()
			want    apdu.Status
			notices int
			set     string
		}{
			{"the only card", func() { d.AddForeign(pcscd.WindowsHello); d.Unplug(d.Readers[1].Name) }, apdu.InstructionNotSupported, 0, d.Readers[0].Name},
			{"no health card", func() { d.AddForeign(pcscd.SecurityKey) }, 0, 2, d.Readers[0].Name},
			{"a KVK", func() { d.Readers[0].Insert(memoryCard{}) }, apdu.FileNotFound, 2, d.Readers[0].Name},
			{"an eGK", func() { d.Plug(d.Readers[1].Name); d.Readers[1].Insert(chip{}) }, apdu.OK, 3, d.Readers[1].Name},
		} {
			c.add()
			var got apdu.Response
			notices := 0
			err := Source{}.Use(t.Context(), report.UI{OnNotice: func(report.Message) { notices++ }}, func(card Opened) (err error) {
				got, err = apdu.Exchange(card.Transport, readNumber)
				return err
			})
			if got.Status != c.want || notices != c.notices || (err != nil) != (c.want == 0) {
				t.Errorf("%s: got %v, %d notices and %v, want %v and %d notices", c.name, got.Status, notices, err, c.want, c.notices)
			}
			pool, err := Source{}.OpenPool(t.Context(), report.UI{})
			must(t, err)
			if got := pool.Stacks()[0].Name(); got != c.set {
				t.Errorf("%s: a set is read in %s, want %s", c.name, got, c.set)
			}
			pool.Close()
		}
	})
}

func TestAReaderWithoutASlotNeverHasATurn(t *testing.T) {
	t.Parallel()
	pcscd.RunAtDesk(t, func(t *testing.T, d *pcscd.Desk) {
		d.AddForeign(pcscd.WindowsUICC, pcscd.WindowsTPM)
		d.FailAll(pcscd.GenFailure) // no card can be asked
		d.Readers[0].Insert(chip{})
		pool, err := OpenPool(t.Context(), report.UI{}, nil, "")
		must(t, err)
		defer pool.Close()
		var due []string
		for _, slot := range pool.slots {
			swapped := slot.state
			swapped.Events += 2
			slot.see(swapped, nil)
			if !slot.Waiting() {
				due = append(due, slot.Name())
			}
		}
		if want := []string{d.Readers[0].Name}; !slices.Equal(due, want) {
			t.Errorf("got turns for %q, want %q", due, want)
		}
	})
}

func TestAWaitCostsNoCard(t *testing.T) {
	t.Parallel()
	pcscd.RunAtDesk(t, func(t *testing.T, d *pcscd.Desk) {
		d.Readers[0].Insert(chip{number: 1})
		d.ResetWhenIdle(5 * time.Hour)
		touchInterval = time.Hour // the test makes the touches that are due
		must(t, Source{}.Use(t.Context(), report.UI{}, func(opened Opened) error {
			_, err := apdu.Exchange(opened.Transport, apdu.Command{INS: apdu.InsVerify}) // after which it cannot start again
			must(t, err)
			for range 3 {
				d.Elapse(3 * time.Hour)
				opened.Transport.(*watchedCard).Card.(*held).card.touch()
			}
			_, err = apdu.Exchange(opened.Transport, readNumber)
			return err
		}))
		if got := len(d.Sent(d.Readers[0].Name)); got != 2 {
			t.Errorf("the card got %d commands, want only the test's 2", got)
		}

		// The touches come by themselves, and one that is too late keeps what it has learnt.
		touchInterval = time.Millisecond
		l, err := dial(d.Readers[0].Name)
		must(t, err)
		d.Elapse(6 * time.Hour)
		for lost := false; !lost && pause(t.Context(), touchInterval); {
			l.card.mu.Lock()
			lost = l.card.lost != nil
			l.card.mu.Unlock()
		}
		_, err = l.card.Transmit(readNumber.Bytes())
		wantError(t, err, apdu.ErrReset)
		must(t, l.close())
	})
}

func TestASwapIsNoticedWithoutACountOfEvents(t *testing.T) {
	t.Parallel()
	pcscd.RunAtDesk(t, func(t *testing.T, d *pcscd.Desk) {
		d.StopCounting()
		pull, number := d.Readers[0].Insert(chip{number: 1}), byte(1)
		swap := func() {
			pull()
			number++
			pull = d.Readers[0].Insert(chip{number: number})
		}
		slots, err := OpenSlots(report.UI{}, []string{d.Readers[0].Name}, "")
		must(t, err)
		defer slots.Close()
		b := bench{Slot: slots[0], t: t}
		ctx, cancel := context.WithTimeout(t.Context(), 30*time.Second)
		defer cancel()

		must(t, <-b.serve(ctx, 1))
		if b.HasNewCard() {
			t.Error("a card that stays counts as new")
		}
		swap() // as a feeder does while the slot waits for the hook
		card, err := b.Next(ctx)
		must(t, err)
		turn := Turn{card: card}
		must(t, turn.Aside(func() {}))
		if err := turn.Aside(swap); !errors.Is(err, apdu.ErrRemoved) {
			t.Errorf("a swap during a question: got %v, want %v", err, apdu.ErrRemoved)
		}
		must(t, <-b.serve(ctx, 3))
	})
}
