package writer

import (
	"errors"

	"github.com/tkpers/tkpers/internal/codec/kvk"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/layout"
	"github.com/tkpers/tkpers/writer/apdu"
)

// What a card without the eGK's root application has turned out to be. Both wrap [ErrNotEGK].
var (
	ErrKVK       = report.Errorf("%w but a KVK (Krankenversichertenkarte), the memory card that came before it", ErrNotEGK)
	ErrG0  error = report.Msg("%w of generation 1 or later but an outdated one (%v), which is not a valid health card", ErrNotEGK, layout.G0).Advise("have it replaced")
)

// ErrOld means that a card is of generation 1, whose trusted channel uses 3DES.
var ErrOld = report.Errorf("tkpers reads such a card, but has keys for and writes only g2 and g2.1")

// identifyOtherCard tells by its applications what a card is that has refused the
// eGK's root (gemLF_Impl_eGK 3.3.2).
func (s *Session) identifyOtherCard(refusal error) error {
	if r, err := s.exchange(apdu.Command{INS: apdu.InsSelect, P1: 0x04, Data: kvk.AID()}); err == nil && r.Status == apdu.OK {
		return ErrKVK
	}
	if _, err := s.selectFolder(layout.DFHCA); err == nil && errors.Is(refusal, apdu.FileNotFound) {
		return ErrG0
	}
	return report.Errorf("%w: %w", ErrNotEGK, refusal)
}

// refuseOld returns an error that wraps [ErrOld] for a card of generation 1.
func (s *Session) refuseOld() error {
	if g := s.card.Generation; g.Old() {
		return report.Errorf("card %v is of generation %v, and was left untouched: %w", s.number, g, ErrOld)
	}
	return nil
}
