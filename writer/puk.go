package writer

import (
	"errors"
	"slices"

	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/layout"
	"github.com/tkpers/tkpers/writer/apdu"
)

// Why [Session.CheckPUK] did not confirm a PUK. Only ErrWrongPUK has cost a use.
var (
	ErrWrongPUK  = report.Errorf("the PUK is wrong")
	ErrPUKSpent  = report.Errorf("the PUK has no uses left")
	ErrPUKFormat = report.Errorf("a PUK has eight digits")
	ErrPUKTried  = report.Errorf("a PUK was tried on this card already, and is not tried twice")
)

const pukDigits = 8

// CheckPUK presents a PUK to a test card, at most once in a session. Right or
// wrong, that costs one of the PUK's ten uses for good. The PIN keeps its value,
// and the right PUK restores its tries (gemSpec_COS 14.6.5).
func (s *Session) CheckPUK(digits string) error {
	block, err := apdu.PINBlock(digits)
	switch {
	case err != nil || len(digits) != pukDigits:
		return ErrPUKFormat
	case !s.number.IsTest():
		return report.Errorf("card %v is not a test card, and only a test card's PUK is tried", s.number)
	case s.pukTried:
		return ErrPUKTried
	}
	s.pukTried = true
	s.leaveTrustedChannel()
	// The card forgets that the password was verified (gemSpec_COS N080.900).
	s.verified = slices.DeleteFunc(s.verified, func(p layout.PIN) bool { return p == layout.MRPINHome })
	const keepPIN = 0x01 // P1
	r, err := s.exchange(apdu.Command{INS: apdu.InsResetRetryCounter, P1: keepPIN, P2: byte(layout.MRPINHome), Data: block})
	switch left, counted := r.Status.Counter(); {
	case err != nil:
		return err
	case counted:
		return reworded{report.Msg("%w (uses left: %d)", ErrWrongPUK, left), errors.Join(ErrWrongPUK, r.Status)}
	case r.Status == apdu.Blocked:
		return ErrPUKSpent
	case r.Status != apdu.OK:
		return report.Errorf("check the PUK: %w", r.Status)
	}
	return nil
}
