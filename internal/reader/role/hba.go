package role

import (
	"context"
	"errors"
	"sync"

	"github.com/tkpers/tkpers/internal/codec/cvc"
	"github.com/tkpers/tkpers/internal/reader"
	"github.com/tkpers/tkpers/internal/reader/trace"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/internal/report/option"
	"github.com/tkpers/tkpers/writer"
	"github.com/tkpers/tkpers/writer/apdu"
)

// hba is the role of a card in a reader, which signs for one eGK at a time.
type hba struct {
	chain
	connect func() (reader.Card, error)
	release func()
	pin     string
	reader  string
	log     *trace.File

	mu      sync.Mutex
	card    reader.Card // nil while the HBA is lost
	session *writer.HBA
	refusal error // why the PIN was refused; it is never sent again
}

func fromReader(ctx context.Context, o Options, ui report.UI) (Holder, error) {
	slots, err := reader.OpenSlots(ui, []string{o.HBA}, "")
	if err != nil {
		return Holder{}, report.Errorf("%s: %w", option.HBA, err)
	}
	place := slots[0]
	h := &hba{
		reader:  place.Name(),
		connect: place.Connect,
		release: slots.Close,
	}
	// The question comes first, since Windows resets a card that is held and left idle.
	if place.Waiting() {
		err = report.Msg("the reader is empty").Advise("insert the test HBA first")
	} else if h.log, err = trace.Open(o.Trace); err == nil {
		h.pin, err = reader.AskPIN(ctx, ui, report.Msg("HBA's PIN"))
	}
	if err == nil {
		err = h.attach()
	}
	if err != nil {
		h.close()
		return Holder{}, report.Errorf("the HBA in %s: %w", place.Name(), err)
	}
	return Holder{Role: h, Reader: place.Name(), hba: h}, nil
}

// attach connects to the HBA and presents the PIN, though never to another card than the first.
func (h *hba) attach() error {
	card, err := h.connect()
	if err != nil {
		return err
	}
	session, certificates, err := identify(h.log.HBA(h.reader, card))
	switch {
	case err != nil:
	case h.chain == nil:
		h.chain = certificates
	case !h.sameHolder(certificates):
		err = report.Msg("another card has taken the HBA's place").Advise("put the first one back")
	}
	if err == nil {
		err = h.verify(session)
	}
	if err != nil {
		return errors.Join(err, card.Close())
	}
	h.card, h.session = card, session
	return nil
}

func identify(card apdu.Transport) (*writer.HBA, chain, error) {
	session, err := writer.OpenHBA(card)
	if err != nil {
		return nil, nil, err
	}
	ca, badCA := cvc.Parse(session.CA)
	own, badOwn := cvc.Parse(session.Role)
	if err := errors.Join(badCA, badOwn); err != nil {
		return nil, nil, report.Errorf("the card is not an HBA of generation 2: %w", err)
	}
	certificates, err := newChain(ca, own)
	return session, certificates, err
}

func (h *hba) verify(session *writer.HBA) error {
	if err := session.VerifyPIN(h.pin); !errors.Is(err, writer.ErrPINNotNeeded) {
		h.refusal = err
	}
	return h.refusal
}

// Sign signs a token. An HBA that was reset or reinserted meanwhile gets the PIN
// again that it has accepted before.
func (h *hba) Sign(token []byte) ([]byte, error) {
	h.mu.Lock()
	defer h.mu.Unlock()
	if h.refusal != nil {
		return nil, h.refusal
	}
	if h.card != nil {
		signature, err := h.session.Sign(token)
		if !writer.Lost(err) && !errors.Is(err, apdu.SecurityStatusNotSatisfied) {
			return signature, err
		}
		h.detach()
	}
	if err := h.attach(); err != nil {
		return nil, report.Errorf("the HBA: %w", err)
	}
	return h.session.Sign(token)
}

func (h *hba) detach() {
	if h.card != nil {
		_ = h.card.Close() // it is gone, or of no more use
	}
	h.card, h.session = nil, nil
}

func (h *hba) err() error {
	h.mu.Lock()
	defer h.mu.Unlock()
	if h.refusal == nil {
		return nil
	}
	return report.Errorf("the run ends, so that the HBA is not blocked: %w", h.refusal)
}

func (h *hba) close() {
	h.mu.Lock()
	defer h.mu.Unlock()
	h.detach()
	h.release()
	_ = h.log.Close() // the eGKs share the file, and report a failure to write it
}
