package writer

import (
	"slices"

	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/layout"
	"github.com/tkpers/tkpers/writer/apdu"
)

// Why [Session.VerifyPIN] did not verify a PIN. Only ErrWrongPIN has cost a try.
var (
	ErrWrongPIN           = report.Errorf("the PIN is wrong")
	ErrLastTry      error = PINError{0x63C1, lastTry}
	ErrPINBlocked   error = PINError{0x63C0, pinBlocked}
	ErrTransportPIN error = PINError{0x62C1, transportPIN}
	ErrPINTried           = report.Errorf("a PIN was tried on this card already, and is not tried twice")
	// ErrPINNotNeeded means that the card grants the PIN's rights already, as
	// the PIN is switched off or was verified since the last reset.
	// [Session.SwitchedOff] tells the two apart.
	ErrPINNotNeeded = report.Errorf("the card does not ask for the PIN")
)

var (
	lastTry      = report.Msg("the PIN has only one try left, and was not tried").Advise("enter it with another program, which restores the tries")
	pinBlocked   = report.Msg("the PIN is blocked").Advise("unblock it with the PUK")
	transportPIN = report.Msg("the card still has its transport PIN").Advise("set a PIN with another program first")
)

// A PINError is a PIN that is wrong, or whose state on the card forbids a try.
type PINError struct {
	// Status is what the card answered.
	Status apdu.Status
	reason report.Message
}

// TriesLeft returns how many wrong PINs the card takes before it blocks the PIN.
// It is 0 for a PIN that is blocked or has yet to be set.
func (e PINError) TriesLeft() int {
	if left, counted := e.Status.Counter(); counted {
		return left
	}
	return 0
}

// Tell says what is the matter with the PIN, and what to do.
func (e PINError) Tell() report.Message { return e.reason }

func (e PINError) Error() string { return e.reason.String() }

// Unwrap returns the status word and the reason.
func (e PINError) Unwrap() []error { return []error{e.Status, e.reason} }

// Is reports whether target has the same reason. Cards differ in the status word that they give for it.
func (e PINError) Is(target error) bool {
	other, ok := target.(PINError)
	return ok && other.reason == e.reason
}

// VerifyPIN presents the digits for a password, such as [layout.MRPINHome],
// which opens EF.GVD. It cannot block a card: it asks for the tries first and
// leaves the last one alone, and a session tries no PIN after one that failed.
// It must come before [Session.Authenticate]. A [PINError] gives the tries left.
func (s *Session) VerifyPIN(password layout.PIN, digits string) error {
	block, err := apdu.PINBlock(digits)
	if err != nil {
		return err
	}
	if s.pinFailed {
		return ErrPINTried
	}
	s.preferPACE()
	if err := s.mayTry(password); err != nil {
		return err
	}
	r, err := s.exchange(apdu.Verify(byte(password), block))
	s.pinFailed = err != nil || r.Status != apdu.OK
	switch left, counted := r.Status.Counter(); {
	case err != nil:
		return err
	case counted:
		return PINError{r.Status, report.Msg("%w (tries left: %d)", ErrWrongPIN, left)}
	case r.Status != apdu.OK:
		return report.Errorf("verify the PIN: %w", r.Status)
	}
	s.verified = append(s.verified, password)
	return nil
}

// SwitchedOff reports whether [Session.VerifyPIN] has found a password switched off.
func (s *Session) SwitchedOff(password layout.PIN) bool {
	return slices.Contains(s.switchedOff, password)
}

// mayTry returns nil if the card states that a password has tries to spare.
func (s *Session) mayTry(password layout.PIN) error {
	r, err := s.exchange(apdu.GetPINStatus(byte(password)))
	switch left, counted := r.Status.Counter(); {
	case err != nil:
		return err
	case r.Status == apdu.OK, r.Status == apdu.PasswordDisabled:
		s.verified = append(s.verified, password)
		if r.Status == apdu.PasswordDisabled {
			s.switchedOff = append(s.switchedOff, password)
		}
		return ErrPINNotNeeded
	case r.Status.TransportPIN():
		return PINError{r.Status, transportPIN}
	case r.Status == apdu.Blocked, counted && left == 0:
		return PINError{r.Status, pinBlocked}
	case !counted:
		return report.Errorf("the PIN was not tried, as the card does not state its tries: %w", r.Status)
	case left == 1:
		return ErrLastTry
	}
	return nil
}
