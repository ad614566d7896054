package reader

import (
	"context"
	"errors"
	"fmt"
	"os/exec"
	"strings"
	"testing"
	"time"

	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/internal/testenv"
	"github.com/tkpers/tkpers/internal/testenv/pcscd"
	"github.com/tkpers/tkpers/writer/apdu"
	"github.com/tkpers/tkpers/writer/pcsc"
)

var readNumber = apdu.ReadBinary(2, 0, apdu.WildcardShort)

// chip answers every command with its number, once stall, if any, is closed.
type chip struct {
	number byte
	stall  chan struct{}
}

func (chip) ATR() []byte { return []byte{0x3B, 0x80, 0x01, 0x81} }
func (chip) Reset()      {}

func (c chip) Transmit([]byte) ([]byte, error) {
	if c.stall != nil {
		<-c.stall
	}
	return []byte{c.number, 0x90, 0x00}, nil
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func wantError(t *testing.T, err, want error) {
	t.Helper()
	if !errors.Is(err, want) {
		t.Fatalf("got %v, want %v", err, want)
	}
}

// A bench is a slot on the first reader, whose notices the test reads.
type bench struct {
	*Slot
	t       *testing.T
	notices chan string
}

// onBench runs test in a process of its own, where it may change the limits.
func onBench(t *testing.T, test func(*testing.T, *pcscd.Daemon, bench)) {
	t.Helper()
	t.Parallel()
	pcscd.Run(t, func(t *testing.T, d *pcscd.Daemon) {
		notices := make(chan string, 16)
		slots, err := OpenSlots(report.UI{OnNotice: func(m report.Message) { notices <- m.String() }}, []string{d.Readers[0].Name}, "")
		must(t, err)
		defer slots.Close()
		quietWait = patience // a slow machine must not cause a notice
		b := bench{slots[0], t, notices}
		test(t, d, b)
		if len(b.notices) > 0 {
			t.Errorf("a notice too many: %s", <-b.notices)
		}
	})
}

func (b bench) wantNotice(want string) {
	b.t.Helper()
	if got := <-b.notices; !strings.Contains(got, want) {
		b.t.Fatalf("got the notice %q, want %q", got, want)
	}
}

// serve takes the next card in the background, and fails if it has another number.
func (b bench) serve(ctx context.Context, number byte) <-chan error {
	done := make(chan error, 1)
	go func() {
		card, err := b.Next(ctx)
		if err == nil {
			var r apdu.Response
			if r, err = apdu.Exchange(card, readNumber); err == nil && r.Data[0] != number {
				err = fmt.Errorf("got card %d, want %d", r.Data[0], number)
			}
			err = errors.Join(err, card.Close())
		}
		done <- err
	}()
	return done
}

func TestServiceAndReaderGoAndComeBack(t *testing.T) {
	onBench(t, func(t *testing.T, d *pcscd.Daemon, b bench) {
		d.Readers[0].Insert(chip{number: 1})
		must(t, <-b.serve(t.Context(), 1))

		served := b.serve(t.Context(), 2)
		d.Stop()
		b.wantNotice("is gone: the PC/SC service is not running")
		d.StartWithoutReaders()
		time.Sleep(2 * retryInterval)
		d.Start()
		b.wantNotice("is back")
		pull := d.Readers[0].Insert(chip{number: 1})
		b.wantNotice("has had its turn")
		pull()
		d.Readers[0].Insert(chip{number: 2})
		must(t, <-served)

		ctx, interrupt := context.WithCancel(t.Context())
		served = b.serve(ctx, 3)
		d.Stop()
		b.wantNotice("is gone")
		interrupt()
		wantError(t, <-served, context.Canceled)
	})
}

func TestCardCutOffByTheServiceComesAgain(t *testing.T) {
	onBench(t, func(t *testing.T, d *pcscd.Daemon, b bench) {
		d.Readers[0].Insert(chip{number: 1})
		card, err := b.Next(t.Context())
		must(t, err)
		_, err = apdu.Exchange(card, readNumber)
		must(t, err)
		d.Start()
		_, err = apdu.Exchange(card, readNumber)
		wantError(t, err, pcsc.ErrNoService)
		_ = card.Close()

		d.Readers[0].Insert(chip{number: 1})
		must(t, <-b.serve(t.Context(), 1))
		b.wantNotice("is gone")
		b.wantNotice("is back")
	})
}

func TestAnotherProgramsTransaction(t *testing.T) {
	onBench(t, func(t *testing.T, d *pcscd.Daemon, b bench) {
		quietWait = 200 * time.Millisecond
		d.Readers[0].Insert(chip{number: 1})
		other, err := dial(b.Name())
		must(t, err)

		ctx, interrupt := context.WithCancel(t.Context())
		served := b.serve(ctx, 1)
		b.wantNotice("is busy")
		interrupt()
		wantError(t, <-served, context.Canceled)

		served = b.serve(t.Context(), 1)
		b.wantNotice("is busy")
		must(t, other.close()) // which resets the card
		must(t, <-served)
	})
}

func TestAnotherProgramsExclusiveConnection(t *testing.T) {
	onBench(t, func(t *testing.T, d *pcscd.Daemon, b bench) {
		const program = `
import ctypes, sys
lib, context, card, protocol = ctypes.CDLL("libpcsclite.so.1"), ctypes.c_long(), ctypes.c_long(), ctypes.c_long()
n = ctypes.c_long
assert lib.SCardEstablishContext(n(2), None, None, ctypes.byref(context)) == 0
assert lib.SCardConnect(context, sys.argv[1].encode(), n(1), n(3), ctypes.byref(card), ctypes.byref(protocol)) == 0
print(flush=True)
sys.stdin.read()`
		d.Readers[0].Insert(chip{number: 1})
		other := exec.CommandContext(t.Context(), testenv.Program(t, "python3"), "-c", program, b.Name())
		release, err := other.StdinPipe()
		must(t, err)
		ready, err := other.StdoutPipe()
		must(t, err)
		must(t, other.Start())
		_, err = ready.Read(make([]byte, 1))
		must(t, err)

		usual := patience
		patience = 300 * time.Millisecond
		_, err = b.Connect()
		wantError(t, err, pcsc.ErrSharing)

		quietWait, patience = patience, usual
		served := b.serve(t.Context(), 1)
		b.wantNotice("is busy")
		must(t, errors.Join(release.Close(), other.Wait()))
		must(t, <-served)
	})
}

// resetByAnother ends the transaction, as Windows does with an idle one, and resets the card.
func resetByAnother(t *testing.T, card apdu.Transport) error {
	t.Helper()
	h := card.(*watchedCard).Card.(*held)
	must(t, h.card.card.End())
	other, err := dial(h.reader.Name)
	must(t, err)
	must(t, other.close())
	_, err = apdu.Exchange(card, readNumber)
	return err
}

func TestResetStartsTheCardAgain(t *testing.T) {
	onBench(t, func(t *testing.T, d *pcscd.Daemon, b bench) {
		d.Readers[0].Insert(chip{number: 1})
		loop := Loop{Count: 1, Idempotent: true, Serve: func(turn *Turn) error {
			return turn.Talk(func(card apdu.Transport) error { return resetByAnother(t, card) })
		}}
		wantError(t, loop.Run(t.Context(), b.Slot), apdu.ErrReset)
		for range maxRestarts {
			b.wantNotice("was reset")
		}

		for first, want := range map[byte]error{apdu.InsSelect: nil, apdu.InsVerify: apdu.ErrReset} {
			calls := 0
			wantError(t, Source{}.Use(t.Context(), report.UI{}, func(opened Opened) error {
				card := opened.Transport
				_, err := apdu.Exchange(card, apdu.Command{INS: first})
				calls++
				if err != nil || calls > 1 {
					return err
				}
				return resetByAnother(t, card)
			}), want)
		}
	})
}

func TestCardThatStopsAnswering(t *testing.T) {
	onBench(t, func(t *testing.T, d *pcscd.Daemon, b bench) {
		stall := make(chan struct{})
		d.Readers[0].Insert(chip{stall: stall})
		usual := answerLimit
		answerLimit, interruptLimit = 100*time.Millisecond, 100*time.Millisecond
		wantError(t, <-b.serve(t.Context(), 0), pcsc.ErrMute)
		close(stall)
		card, err := b.Connect() // the late answer has ended the transaction
		must(t, err)
		must(t, card.Close())

		answerLimit, stall = usual, make(chan struct{})
		defer close(stall)
		d.Readers[1].Insert(chip{stall: stall})
		ctx, interrupt := context.WithCancel(t.Context())
		wantError(t, Source{Reader: d.Readers[1].Name}.Use(ctx, report.UI{}, func(card Opened) error {
			interrupt()
			_, err := apdu.Exchange(card.Transport, readNumber)
			return err
		}), pcsc.ErrMute)
	})
}

// garbled is a chip whose answer to reset no reader understands.
type garbled struct{ chip }

func (garbled) ATR() []byte { return []byte{0x3B, 0x80, 0x0E, 0x8E} }

func TestUnusableCardLeavesTheSlotUsable(t *testing.T) {
	onBench(t, func(t *testing.T, d *pcscd.Daemon, b bench) {
		pull := d.Readers[0].Insert(garbled{})
		if err := <-b.serve(t.Context(), 0); !errors.As(err, new(CardError)) {
			t.Fatalf("got %v, want a CardError", err)
		}
		pull()
		d.Readers[0].Insert(chip{number: 1})
		must(t, <-b.serve(t.Context(), 1))
	})
}
