package writer

import (
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/layout"
	"github.com/tkpers/tkpers/writer/apdu"
)

// Why [Session.VerifyPIN] did not verify a PIN. Only ErrWrongPIN has cost a try.
var (
	ErrWrongPIN     = report.Errorf("the PIN is wrong")
	ErrLastTry      = report.Errorf("the PIN has only one try left, and was not tried: enter it with another program, which restores the tries")
	ErrPINBlocked   = report.Errorf("the PIN is blocked: unblock it with the PUK")
	ErrPINTried     = report.Errorf("a PIN was tried on this card already, and is not tried twice")
	ErrTransportPIN = report.Errorf("the card still has its transport PIN: set a PIN with another program first")
	// ErrPINNotNeeded means that the card grants the PIN's rights already, as
	// the PIN is switched off or was verified since the last reset.
	ErrPINNotNeeded = report.Errorf("the card does not ask for the PIN")
)

// VerifyPIN presents the digits for a password, such as [layout.MRPINHome],
// which opens EF.GVD. It cannot block a card: it asks for the tries first and
// leaves the last one alone, and a session tries no PIN after one that failed.
// It must come before [Session.Authenticate].
func (s *Session) VerifyPIN(password layout.PIN, digits string) error {
	block, err := apdu.PINBlock(digits)
	if err != nil {
		return err
	}
	if s.pinFailed {
		return ErrPINTried
	}
	if err := s.mayTry(password); err != nil {
		return err
	}
	r, err := s.exchange(apdu.Verify(byte(password), block))
	s.pinFailed = err != nil || r.Status != apdu.OK
	switch left, counted := r.Status.Counter(); {
	case err != nil:
		return err
	case counted:
		return report.Errorf("%w (tries left: %d)", ErrWrongPIN, left)
	case r.Status != apdu.OK:
		return report.Errorf("verify the PIN: %w", r.Status)
	}
	s.verified = append(s.verified, password)
	return nil
}

// mayTry returns nil if the card states that a password has tries to spare.
func (s *Session) mayTry(password layout.PIN) error {
	r, err := s.exchange(apdu.GetPINStatus(byte(password)))
	switch left, counted := r.Status.Counter(); {
	case err != nil:
		return err
	case r.Status == apdu.OK, r.Status == apdu.PasswordDisabled:
		s.verified = append(s.verified, password)
		return ErrPINNotNeeded
	case r.Status.TransportPIN():
		return ErrTransportPIN
	case r.Status == apdu.Blocked, counted && left == 0:
		return ErrPINBlocked
	case !counted:
		return report.Errorf("the PIN was not tried, as the card does not state its tries: %w", r.Status)
	case left == 1:
		return ErrLastTry
	}
	return nil
}
