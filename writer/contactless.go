package writer

import (
	"crypto/rand"
	"errors"
	"slices"
	"strings"

	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/internal/report/option"
	"github.com/tkpers/tkpers/layout"
	"github.com/tkpers/tkpers/writer/apdu"
	"github.com/tkpers/tkpers/writer/channel"
	"github.com/tkpers/tkpers/writer/internal/pace"
)

// A CANSource gives the card access number that is printed on a card.
type CANSource interface {
	// CAN is called at most once in a session, and only for a contactless card,
	// whose ICCSN is not known by then. It returns "" if it has no number.
	CAN() (string, error)
}

// CAN is a [CANSource] for a number that is known beforehand.
type CAN string

// CAN returns c.
func (c CAN) CAN() (string, error) { return string(c), nil }

const canDigits = 6

// Check returns [ErrCANFormat] unless c has the form of a CAN.
func (c CAN) Check() error {
	if len(c) != canDigits || strings.Trim(string(c), "0123456789") != "" {
		return ErrCANFormat
	}
	return nil
}

// Why PACE did not open a card.
var (
	// ErrNoCAN means that [Options.CAN] has no number. It wraps [ErrContactless].
	ErrNoCAN error = reworded{
		report.Msg("the card is in a contactless reader, and opens only with its CAN").Advise("give %v, or use the contact slot", option.CAN),
		ErrContactless,
	}
	// ErrCANFormat means that a text cannot be a CAN. It was not sent to the card.
	ErrCANFormat = report.Errorf("a CAN has six digits")
	// ErrWrongCAN means that the card has another CAN. It does not count such tries.
	ErrWrongCAN error = report.Msg("the CAN is wrong").Advise("use the six digits at the top right of the card's front")
	// ErrNoPACE means that the card has no SK.CAN, or wants another protocol than an eGK's.
	ErrNoPACE = report.Errorf("the card does not offer the PACE of an eGK")
)

// Contactless reports whether the card is reached without contacts, and so was opened with its CAN.
func (s *Session) Contactless() bool { return s.can != "" }

// CheckCAN returns nil if can is the card's number, and otherwise an error such
// as [ErrWrongCAN] or [ErrNoPACE]. It changes nothing on the card. With contacts it
// ends the trusted channel. Without them it sends nothing, since the number is known.
func (s *Session) CheckCAN(can string) error {
	switch err := CAN(can).Check(); {
	case err != nil:
		return err
	case !s.Contactless():
		s.endChannel()
		_, err = s.runPACE(can)
		return err
	case can != s.can:
		return ErrWrongCAN
	}
	return nil
}

// readCardAccess returns the protocols that a card offers, or nothing if it refuses the file.
func (s *Session) readCardAccess() ([]byte, error) {
	r, err := s.exchange(apdu.ReadBinary(s.row(layout.CardAccess).SFI, 0, apdu.WildcardShort))
	return r.Data, err
}

// openContactless opens a card that has refused EF.GDO in its MF. The offer is
// the content of EF.CardAccess, and nil if that has yet to be read.
func (s *Session) openContactless(offer []byte) (err error) {
	if s.options.CAN == nil {
		return ErrContactless
	}
	if offer == nil {
		if offer, err = s.readCardAccess(); err != nil {
			return err
		}
	}
	// Nobody is asked for the number of a card that states another protocol.
	if len(offer) > 0 && !pace.Offered(offer) {
		return report.Errorf("%w, and %w", ErrNoPACE, ErrContactless)
	}
	can, err := s.options.CAN.CAN()
	switch {
	case err != nil:
		return err
	case can == "":
		return ErrNoCAN
	}
	if err := CAN(can).Check(); err != nil {
		return err
	}
	s.can = can
	if err = s.openPACE(); err == nil || Lost(err) || errors.Is(err, ErrWrongCAN) {
		return err
	}
	return report.Msg("%w", err).Advise("use the contact slot")
}

// openPACE puts PACE in the place of any other channel.
func (s *Session) openPACE() (err error) {
	s.channel, err = s.runPACE(s.can)
	s.paced = err == nil
	if s.paced && s.options.short() {
		s.channel.UseShortForm()
	}
	return err
}

func (s *Session) runPACE(can string) (*channel.Channel, error) {
	opened, err := channel.OpenPACE(s.transport, can, rand.Reader)
	switch {
	case errors.Is(err, channel.ErrWrongCAN):
		return nil, ErrWrongCAN
	case errors.Is(err, channel.ErrNoCAN):
		return nil, report.Errorf("%w: %w", ErrNoPACE, err)
	case errors.As(err, new(apdu.Status)), errors.Is(err, pace.ErrData), errors.Is(err, pace.ErrOrder), errors.Is(err, pace.ErrToken):
		return nil, err // the card is faulty, but still there
	case err != nil:
		return nil, lostError{report.Msg("%w", err)}
	}
	return opened, nil
}

// preferPACE gives up the trusted channel of a contactless card, so that the
// next command goes under PACE. A change opens the trusted channel again.
func (s *Session) preferPACE() {
	if s.Contactless() {
		s.leaveTrustedChannel()
	}
}

// chooseChannel prepares the read of a file. Without contacts, the trusted channel
// opens only the files of its service, and all others need PACE.
func (s *Session) chooseChannel(row layout.EF, read layout.Operation) error {
	if !s.Contactless() || s.service == 0 {
		return nil
	}
	served := slices.ContainsFunc(row.ContactlessRules()[read], func(c layout.Condition) bool { return c.Channel == s.service })
	if !served || s.options.short() {
		s.leaveTrustedChannel()
	} else if err := s.resumeTrustedChannel(); err != nil {
		return lostError{report.Msg("%w", err)}
	}
	return nil
}

// errShortForm explains a card's bare refusal of a read under PACE in the short form.
func errShortForm(refusal error) error {
	explanation := report.Msg("without contacts every read is secured, and this card refuses a secured read without extended length: %w", refusal).
		Advise("use the contact slot, or a reader with extended length and no %v", option.MaxAPDU)
	return reworded{explanation, errors.Join(ErrShortReader, refusal)}
}
