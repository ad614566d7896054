package writer

import (
	"errors"
	"slices"
	"time"

	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/layout"
	"github.com/tkpers/tkpers/writer/apdu"
)

// A Role is a health professional's proof of rights: a key in software, or an HBA.
type Role interface {
	// Chain returns the CV certificates, from the one that the root signed to the role's own.
	Chain() []RoleCertificate
	// Sign answers a card's token of 24 bytes as INTERNAL AUTHENTICATE does: with
	// ECDSA over the unhashed token and one zero byte, as r and s (gemSpec_COS N086.900a).
	Sign(token []byte) ([]byte, error)
}

// RoleCertificate is what a host must know of a CV certificate.
type RoleCertificate struct {
	Authority, Holder []byte // CAR and CHR
	From              time.Time
	Flags             layout.Flags
	// Content is the certificate without its outer tag and length.
	Content []byte
}

// Why [Session.AuthenticateRole] failed.
var (
	ErrOtherRoot = report.Errorf("the card trusts another CVC root")
	// ErrFutureCertificate protects the card: it takes its date from the
	// certificates that it imports, and never goes back (gemSpec_COS 14.8.7).
	ErrFutureCertificate = report.Errorf("a CV certificate is dated in the future, and would move the card's date for good")
)

// AuthenticateRole proves a role to the card (gemSpec_COS 15.1.3). It ends the
// trusted channel, and leaves the MF selected. After a failure for which [Lost]
// is false, the session goes on without the role.
func (s *Session) AuthenticateRole(role Role) error {
	chain := role.Chain()
	if err := CheckChain(chain, time.Now()); err != nil {
		return err
	}
	s.endChannel()
	s.rights = 0
	if _, err := s.selectFolder(layout.MF); err != nil {
		return err
	}
	rights, err := s.importChain(chain)
	if errors.Is(err, errUnknownRoot) {
		if chain, err = s.crossChain(role); err == nil {
			rights, err = s.importChain(chain)
		}
	}
	if err != nil {
		return err
	}
	if err := s.answerChallenge(role, chain[len(chain)-1].Holder); err != nil {
		return report.Errorf("authenticate the role: %w", err)
	}
	s.rights = rights
	return nil
}

// errUnknownRoot is the card's answer to the name of a chain's root.
var errUnknownRoot = errors.Join(ErrOtherRoot, apdu.KeyNotFound)

// importChain returns the rights that all the certificates have.
func (s *Session) importChain(chain []RoleCertificate) (layout.Flags, error) {
	rights := ^layout.Flags(0)
	for i, c := range chain {
		switch err := s.importCertificate(c); {
		case i == 0 && errors.Is(err, apdu.KeyNotFound):
			return 0, errUnknownRoot
		case i == 0 && errors.Is(err, apdu.WrongData):
			return 0, report.Errorf("%w of the name %X, or the CV certificate %X is faulty: %w", ErrOtherRoot, c.Authority, c.Holder, err)
		case errors.Is(err, apdu.Blocked):
			return 0, report.Errorf("the CV certificate %X has expired by the card's date: %w", c.Holder, err)
		case err != nil:
			return 0, report.Errorf("import the CV certificate %X: %w", c.Holder, err)
		}
		rights &= c.Flags
	}
	return rights, nil
}

// CheckChain refuses a chain that must not be shown to a card at the time now.
func CheckChain(chain []RoleCertificate, now time.Time) error {
	if len(chain) == 0 {
		return report.Errorf("the role has no CV certificate")
	}
	for _, c := range chain {
		if c.From.After(now) {
			return report.Msg("%w: %X starts on %s", ErrFutureCertificate, c.Holder, c.From.Format(time.DateOnly)).Advise("check this computer's clock")
		}
	}
	return nil
}

func (s *Session) importCertificate(c RoleCertificate) error {
	if _, err := s.ask(apdu.SelectAuthority(c.Authority)); err != nil {
		return err
	}
	return s.change(apdu.ImportCertificate(c.Content))
}

func (s *Session) answerChallenge(role Role, key []byte) error {
	if _, err := s.ask(apdu.SelectRole(key)); err != nil {
		return err
	}
	challenge, err := s.ask(apdu.GetChallenge(apdu.RoleChallengeSize))
	if err != nil {
		return err
	}
	if len(challenge) != apdu.RoleChallengeSize {
		return report.Errorf("the card's challenge has %d bytes, not %d", len(challenge), apdu.RoleChallengeSize)
	}
	iccsn8 := s.number.Last8()
	signature, err := role.Sign(slices.Concat(challenge, iccsn8[:]))
	if err != nil {
		// The session must not count as lost when only the HBA is, so only the status word is passed on.
		failure := reworded{Message: report.Msg("the role did not sign: %v", err)}
		if status := apdu.Status(0); errors.As(err, &status) {
			failure.cause = status
		}
		return failure
	}
	_, err = s.ask(apdu.ExternalAuthenticate(signature))
	return err
}
