package reader

import (
	"bytes"
	"context"
	"time"

	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/writer/apdu"
	"github.com/tkpers/tkpers/writer/pcsc"
)

// How long a card may take over one command: as a rule, which leaves time to
// generate a key, and after an interrupt. Tests shorten them.
var (
	answerLimit    = 2 * time.Minute
	interruptLimit = 2 * time.Second
)

var errReleased = report.Errorf("the card has been released")

// held is a [Card] in a reader.
type held struct {
	link
	slot      *Slot
	interrupt <-chan struct{} // shortens the wait for an answer; may be nil
	gone      error           // why the link must not be used any more

	// The first exchange, which reads the ICCSN, tells this card from others at
	// no cost. A card whose dialogue broke off has none, since it is due again.
	begun            bool
	question, answer []byte
}

func (h *held) Transmit(command []byte) ([]byte, error) {
	if h.gone != nil {
		return nil, h.gone
	}
	answer, err := h.transmit(bytes.Clone(command))
	switch {
	case err != nil:
		h.question = nil
	case !h.begun && len(command) > 1 && command[1] == apdu.InsReadBinary && len(answer) > 2:
		h.question, h.answer = bytes.Clone(command), bytes.Clone(answer)
	}
	h.begun = true
	return answer, err
}

// transmit gives up on a card that does not answer. PC/SC cannot cancel the
// call, so the link is closed whenever it returns.
func (h *held) transmit(command []byte) ([]byte, error) {
	type result struct {
		answer []byte
		err    error
	}
	l, results, abandoned := h.link, make(chan result), make(chan struct{})
	go func() {
		answer, err := l.card.Transmit(command)
		select {
		case results <- result{answer, err}:
		case <-abandoned:
			_ = l.close() // the card has been reported as mute
		}
	}()
	interrupt, limit := h.interrupt, time.NewTimer(answerLimit)
	defer limit.Stop()
	for {
		select {
		case r := <-results:
			return r.answer, r.err
		case <-interrupt:
			interrupt = nil
			limit.Reset(interruptLimit)
		case <-limit.C:
			close(abandoned)
			h.gone = report.Errorf("reader %q: %w", l.reader.Name, pcsc.ErrMute)
			return nil, h.gone
		}
	}
}

// Close ends the transaction and resets the card.
func (h *held) Close() error {
	if h.gone == nil {
		h.gone = errReleased
		return h.close()
	}
	return nil
}

// is reports whether h is the card that other was.
func (h *held) is(other *held) bool {
	if other == nil || other.question == nil {
		return false
	}
	answer, err := h.Transmit(other.question)
	return err == nil && bytes.Equal(answer, other.answer)
}

// Restart connects to the card again, unless another has taken its place.
func (h *held) Restart() error {
	h.slot.ui.Notice(report.Msg("The card in %s was reset: starting it again.", h.slot.Name()))
	_ = h.Close() // the reset has made the handle useless
	return h.reconnect()
}

func (h *held) reconnect() error {
	stay := h.slot.stay
	again, err := h.slot.connect(context.Background()) // a card in progress is finished first
	if err != nil {
		return err
	}
	if again.reader.Events != h.reader.Events || stay.ended() {
		again.leave()
		h.slot.served = false // it is the next card
		return apdu.ErrRemoved
	}
	again.interrupt = h.interrupt
	*h = *again
	return nil
}
