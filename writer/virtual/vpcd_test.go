package virtual

import (
	"context"
	"errors"
	"io"
	"net"
	"testing"
)

// slot is the reader's end of a vpcd connection.
type slot struct{ net.Conn }

func (s slot) Transmit(message []byte) ([]byte, error) {
	if err := send(s, message); err != nil {
		return nil, err
	}
	return receive(s)
}

func (s slot) write(t *testing.T, raw ...byte) {
	t.Helper()
	if _, err := s.Write(raw); err != nil {
		t.Fatal(err)
	}
}

func serve(ctx context.Context, t *testing.T) (slot, <-chan error) {
	reader, conn := net.Pipe()
	card, done := newCard(t, nil), make(chan error, 1)
	go func() { done <- Serve(ctx, conn, card) }()
	return slot{reader}, done
}

func TestServe(t *testing.T) {
	ctx, pull := context.WithCancel(t.Context())
	reader, done := serve(ctx, t)
	for request := range byte(3) { // power off, power on, reset
		talk(t, reader, selectHCA, "04 > 3B909681B1FE451F0391", "00B08100 01 > 01 9000")
		reader.write(t, 0)
		reader.write(t, 1, request)
		talk(t, reader, "00B08100 01 > 6A82")
	}
	pull()
	if err := <-done; err != nil {
		t.Errorf("pulled: %v", err)
	}
	if _, err := receive(reader); !errors.Is(err, io.EOF) {
		t.Errorf("the connection is not closed: %v", err)
	}
}

func TestServeFails(t *testing.T) {
	reader, done := serve(t.Context(), t)
	reader.write(t, 0, 1, 9)
	if <-done == nil {
		t.Error("got no error for an unknown request")
	}
	reader, done = serve(t.Context(), t)
	if err := errors.Join(reader.Close(), <-done); !errors.Is(err, io.EOF) {
		t.Errorf("the reader went away: %v", err)
	}
}
