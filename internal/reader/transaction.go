package reader

import (
	"errors"
	"sync"
	"time"

	"github.com/tkpers/tkpers/writer/apdu"
	"github.com/tkpers/tkpers/writer/pcsc"
)

// touchInterval is the longest time for which a transaction is left idle. Tests shorten it.
var touchInterval = time.Second

// A transaction is a card that this program has to itself, and may leave waiting.
// Windows resets a card after five idle seconds, and starts that time anew with
// any call on it (SCardBeginTransaction, Remarks). So a transaction asks for the
// card's status while it is idle, which sends the card nothing.
type transaction struct {
	mu    sync.Mutex
	card  *pcsc.Card
	timer *time.Timer
	ended bool
	lost  error // the reset or removal that a touch has learnt of, which may be told only once
}

func begin(card *pcsc.Card) (*transaction, error) {
	if err := card.Begin(); err != nil {
		_ = card.Leave() // closing the service would do the same
		return nil, err
	}
	t := &transaction{card: card}
	t.mu.Lock()
	defer t.mu.Unlock()
	t.timer = time.AfterFunc(touchInterval, t.touch)
	return t, nil
}

func (t *transaction) touch() {
	t.mu.Lock()
	defer t.mu.Unlock()
	if t.ended {
		return
	}
	if err := t.card.Touch(); errors.Is(err, apdu.ErrReset) || errors.Is(err, apdu.ErrRemoved) {
		t.lost = err
		return
	}
	t.timer.Reset(touchInterval)
}

func (t *transaction) Transmit(command []byte) ([]byte, error) {
	t.mu.Lock()
	defer t.mu.Unlock()
	if t.lost != nil {
		return nil, t.lost
	}
	defer t.timer.Reset(touchInterval)
	return t.card.Transmit(command)
}

// end gives up the card by one of its methods. That it has been reset already is not an error.
func (t *transaction) end(release func(*pcsc.Card) error) error {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.ended = true
	t.timer.Stop()
	if err := release(t.card); !errors.Is(err, apdu.ErrReset) {
		return err
	}
	return nil
}
