package write

import (
	"github.com/tkpers/tkpers/iccsn"
	"github.com/tkpers/tkpers/internal/reader"
	"github.com/tkpers/tkpers/internal/report"
)

var errNotChosen = report.Errorf("--iccsn does not name it")

// choose limits the open cards to those of Only, which must all be able to come.
func (s *Station) choose() error {
	if len(s.Only) == 0 {
		return nil
	}
	s.chosen = map[iccsn.ICCSN]bool{}
	for _, n := range s.Only {
		record, err := s.index.Record(n)
		if err != nil {
			return report.Errorf("--iccsn: %w", err)
		}
		if record.Virtual {
			return report.Errorf("--iccsn: card %v is of the virtual category %s: name a physical card", n, record.Category)
		}
		s.chosen[n] = true
	}
	return nil
}

// wants reports whether the run is for a card.
func (s *Station) wants(n iccsn.ICCSN) bool { return s.chosen == nil || s.chosen[n] }

// A gate stands between the work and a card. Once the event has the card's
// ICCSN, commands pass only if the run is for that card and no other reader has it.
type gate struct {
	reader.Card
	station *Station
	event   *Event
	asked   bool
	refusal error
}

func (g *gate) Transmit(command []byte) ([]byte, error) {
	if err := g.admit(); err != nil {
		return nil, err
	}
	return g.Card.Transmit(command)
}

func (g *gate) admit() error {
	if !g.asked && g.event.ICCSN != (iccsn.ICCSN{}) {
		g.asked, g.refusal = true, g.station.claim(g.event)
	}
	return g.refusal
}

// work processes a card behind a gate, and again if another program resets it.
// A card that the gate refuses stays out of the journal.
func (s *Station) work(card reader.Card, e *Event) error {
	g := &gate{Card: card, station: s, event: e}
	err := s.advise(reader.Repeat(card, func() error {
		// Each try finds these anew. Warnings stay, since only the first makes the backup.
		e.Notes, e.Skipped, e.lacks = nil, nil, nil
		return s.process(g, e)
	}))
	if refusal := g.admit(); refusal != nil {
		e.ours, e.Warnings, e.Notes = false, nil, nil
		return report.Errorf("%w; it was left untouched", refusal)
	}
	return err
}

// claim gives an ICCSN to the event's reader, until the event is concluded.
func (s *Station) claim(e *Event) error {
	if s.Blanks == nil && !s.wants(e.ICCSN) { // a script refuses any card that has an ICCSN
		return errNotChosen
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	if other := s.inWork[e.ICCSN]; other != nil {
		return report.Errorf("a card with the same ICCSN is in work in %s: check whether two cards have this number", other.Reader)
	}
	s.inWork[e.ICCSN] = e
	return nil
}
