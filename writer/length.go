package writer

import (
	"errors"

	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/internal/report/option"
	"github.com/tkpers/tkpers/layout"
	"github.com/tkpers/tkpers/writer/apdu"
	"github.com/tkpers/tkpers/writer/channel"
)

// ErrShortReader means that the reader has failed on a message of extended
// length, although the card still answers, and that short ones cannot do the
// same work. With [Options.MaxAPDU], a session does what they can.
var ErrShortReader = report.Errorf("the reader fails on extended length")

// shortData is the most data that a short command holds.
const shortData = 255

// A lengthFault is the failure of a message of extended length on its way. The
// card may have run the command or not, and any channel has ended.
type lengthFault struct{ report.Message }

// isExtended reports whether c has extended length on the wire.
func (s *Session) isExtended(c apdu.Command) bool {
	if s.channel == nil {
		return c.Extended()
	}
	return c.Ne > 0 && !s.options.short() || len(c.Data) > channel.MaxCommandData(shortBuffers.SecuredCommand)
}

// blame tells why a message of extended length has failed. A pulled card and a
// dead reader may give the same code as a reader without extended length, so
// it selects the current folder again, which is short and changes nothing.
func (s *Session) blame(failure error) error {
	// Some readers answer 6700 in the card's place, which breaks a channel.
	if !errors.Is(failure, apdu.ErrNotCarried) && !errors.Is(failure, apdu.WrongLength) {
		return failure
	}
	s.channel = nil
	r, err := apdu.Exchange(s.transport, apdu.Select(s.folder.AID()))
	switch {
	case errors.Is(err, apdu.ErrReset): // the driver has reset the card, which has lost its rights
		return s.adviseShort(shortReader(failure))
	case errors.Is(err, apdu.ErrNotCarried) && !s.carriedLong: // the message may have hung the reader
		return reworded{report.Of(err).WithoutAdvice().Advise(retryOrLimit, option.MaxAPDU, shortBuffers.Command), err}
	case err != nil:
		return err
	case r.Status != apdu.OK && r.Status != apdu.FileDeactivated:
		return failure
	}
	return lengthFault{shortReader(failure)}
}

func shortReader(failure error) report.Message {
	return report.Msg("%w: %w", ErrShortReader, report.Of(failure).WithoutAdvice())
}

const retryOrLimit = "present the card again, and if that fails too, use another reader or give %v %d"

// adviseShort adds the way on. A reader that has carried a long message may only have had a hiccup.
func (s *Session) adviseShort(m report.Message) report.Message {
	if s.carriedLong {
		return m.Advise(retryOrLimit, option.MaxAPDU, shortBuffers.Command)
	}
	return m.Advise("use another reader, or give %v %d", option.MaxAPDU, shortBuffers.Command)
}

// goShort makes the session go on with short commands if err is a [lengthFault], and reports whether it is.
func (s *Session) goShort(err error) bool {
	var fault lengthFault
	if !errors.As(err, &fault) {
		return false
	}
	s.wentShort = fault.Message
	s.options.MaxAPDU = shortBuffers.Command
	s.buffers = s.options.limit(s.buffers)
	return true
}

// shortenCommands limits the commands alone, and reports whether any was longer
// before. Answers keep their length, since some drivers refuse only a long command.
func (s *Session) shortenCommands() bool {
	before := s.buffers
	s.buffers.Command = min(s.buffers.Command, shortBuffers.Command)
	s.buffers.SecuredCommand = min(s.buffers.SecuredCommand, shortBuffers.SecuredCommand)
	return s.buffers != before
}

// readShortIfNeeded calls read, and once more with short commands if the reader
// takes no others. A file that then stays closed for want of a secured read is an
// error, since only the user can decide to do without it.
func readShortIfNeeded[T any](s *Session, row layout.EF, read func() (T, error)) (T, error) {
	content, err := read()
	if s.goShort(err) {
		content, err = read()
	}
	if !s.wentShort.IsZero() && s.service != 0 && s.may(row.Read) && errors.Is(err, apdu.SecurityStatusNotSatisfied) {
		err = s.errNeedsExtended(row.Name)
	}
	return content, err
}

func (s *Session) errNeedsExtended(name layout.Name) error {
	return s.adviseShort(report.Msg("%s needs a secured read, and %w", name, s.wentShort))
}

// tryExtended finds out before a locked card is changed what an unlocked one
// shows when EF.GVD is read: whether the reader carries a secured read.
func (s *Session) tryExtended() error {
	if s.options.Plain || s.options.short() && s.wentShort.IsZero() {
		return nil
	}
	var err error
	if s.wentShort.IsZero() && !s.carriedLong {
		_, err = s.exchange(apdu.ReadBinary(s.row(layout.StatusVD).SFI, 0, 1))
	}
	switch {
	case s.goShort(err), !s.wentShort.IsZero():
		return s.errNeedsExtended(layout.GVD)
	case errors.As(err, new(apdu.Status)): // the card may refuse without a MAC, and unlocking opens a new channel
		return nil
	}
	return err
}
