package sim

import (
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/layout"
	"github.com/tkpers/tkpers/writer/virtual"
)

// TestCAN is that of gematik's test cards, which some clients have built in.
const TestCAN = "123123"

func checkContactless(g layout.Generation) error {
	if g != layout.G21 {
		return report.Errorf("a virtual card of generation %v has no contactless interface", g)
	}
	return nil
}

// contactlessCard returns the card on a contactless reader. One without a CAN
// could not be opened there, and so gets [TestCAN].
func (m *Model) contactlessCard(o Options) (*virtual.Card, error) {
	if err := checkContactless(m.Content.Generation); err != nil {
		return nil, err
	}
	hadNone := m.Secrets.CAN == ""
	if hadNone {
		m.Secrets.CAN = TestCAN
	}
	card, err := m.keptOrFresh(o)
	if err != nil {
		return nil, err
	}
	if hadNone {
		m.warn(report.Msg("card %v has no CAN of its own, so it gets %s, that of gematik's test cards", numberOf(card), TestCAN))
	}
	card.SetContactless(true)
	return card, nil
}
