package reader

import (
	"context"
	"errors"
	"time"

	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/writer/apdu"
	"github.com/tkpers/tkpers/writer/pcsc"
)

// How long another program may hold a card: before the operator is told, and
// before the card is given up. Tests shorten them.
var (
	quietWait = time.Second
	patience  = 15 * time.Second
)

// A link is a transaction on a card. It has a connection to the service of its
// own, so that a call that does not return holds up nothing else.
type link struct {
	service *pcsc.Context
	card    *transaction
	reader  pcsc.Reader // as it was just before
}

// Connect returns the card that is in the reader now. It does not wait for one,
// but for a while for another program that holds it.
func (s *Slot) Connect() (Card, error) {
	card, err := s.connect(context.Background())
	if err != nil {
		return nil, err
	}
	return card, nil
}

func (s *Slot) connect(ctx context.Context) (*held, error) {
	type result struct {
		link
		err error
	}
	name, results := s.Name(), make(chan result)
	limited, cancel := context.WithTimeout(ctx, patience)
	defer cancel()
	defer s.followCard()
	// PC/SC cannot cancel the wait for another program's transaction.
	go func() {
		l, err := dial(name)
		for (errors.Is(err, pcsc.ErrSharing) || errors.Is(err, apdu.ErrReset)) && pause(limited, retryInterval) {
			l, err = dial(name)
		}
		select {
		case results <- result{l, err}:
		case <-limited.Done():
			if err == nil {
				l.leave()
			}
		}
	}()
	for quiet := time.After(quietWait); ; {
		select {
		case r := <-results:
			if r.reader.Present { // perhaps another card than the one that was waited for
				s.state = r.reader
			}
			if r.err != nil {
				return nil, r.err
			}
			return &held{link: r.link, slot: s}, nil
		case <-quiet:
			s.ui.Notice(report.Msg("The card in %s is busy: waiting for the program that holds it.", name))
		case <-limited.Done():
			if ctx.Err() != nil {
				return nil, ctx.Err()
			}
			return nil, report.Msg("reader %q, after %v: %w", name, patience, pcsc.ErrSharing).Advise("then present the card again")
		}
	}
}

func dial(name string) (l link, err error) {
	if l.service, err = pcsc.Open(); err != nil {
		return l, err
	}
	var card *pcsc.Card
	if l.reader, err = l.service.Reader(name); err == nil {
		card, err = l.service.Connect(name)
	}
	if err == nil {
		l.card, err = begin(card)
	}
	if err != nil {
		l.leave()
	}
	return l, err
}

// leave gives up a card that was at most read, and whose state may be another program's.
func (l link) leave() {
	if l.card != nil {
		_ = l.card.end((*pcsc.Card).Leave) // closing the service would do the same
	}
	_ = l.service.Close() // nothing depends on it any more
}

func (l link) close() error {
	defer l.service.Close()
	return l.card.end((*pcsc.Card).Close)
}
