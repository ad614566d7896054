package pcscd

import (
	"context"
	"net"
	"slices"
	"testing"
	"time"

	"github.com/tkpers/tkpers/writer/pcsc"
	"github.com/tkpers/tkpers/writer/virtual"
)

// Settle is how long a reader must stay empty after a pull in mid-command.
// pcscd never sees a card that follows sooner.
const Settle = 1500 * time.Millisecond

// A Reader is one of vpcd's readers.
type Reader struct {
	Name string // in PC/SC
	Addr string // where a card connects, as HOST:PORT

	t *testing.T
}

// Insert puts chip into the reader and waits until pcscd sees it. The function
// that it returns pulls the card and waits until pcscd has seen that too.
func (r *Reader) Insert(chip virtual.Chip) (pull func()) {
	r.t.Helper()
	conn, err := net.Dial("tcp", r.Addr)
	if err != nil {
		r.t.Fatal(err)
	}
	ctx, cancel := context.WithCancel(r.t.Context())
	served, torn := make(chan struct{}), false
	go func() {
		defer close(served)
		// A chip that fails, or a daemon that stops, is a pull to the test.
		torn = virtual.Serve(ctx, conn, chip) != nil
	}()
	r.t.Cleanup(func() { <-served })
	r.AwaitCard()
	return func() {
		r.t.Helper()
		cancel()
		<-served
		r.AwaitEmpty()
		if torn {
			time.Sleep(Settle)
		}
	}
}

// AwaitCard waits until pcscd sees a card in the reader.
func (r *Reader) AwaitCard() {
	r.t.Helper()
	r.await("a card in "+r.Name, true)
}

// AwaitEmpty waits until pcscd sees that the reader is empty.
func (r *Reader) AwaitEmpty() {
	r.t.Helper()
	r.await("no card in "+r.Name, false)
}

func (r *Reader) await(what string, present bool) {
	r.t.Helper()
	await(r.t, what, func(readers []pcsc.Reader) bool {
		return slices.ContainsFunc(readers, func(s pcsc.Reader) bool { return s.Name == r.Name && s.Present == present })
	})
}
