// Package ctapi reaches a card through the CT-API library of a terminal's maker,
// which it loads at run time. The commands are those of gemLF_Impl_eGK 5.1.
package ctapi

import (
	"context"
	"errors"
	"runtime"
	"slices"

	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/writer/apdu"
)

// DefaultPort is the port of most makers' first terminal.
const DefaultPort = 1

// Why a terminal gives no card.
var (
	ErrNoCard   error = report.Msg("there is no card in the terminal").Advise("insert one, and try again")
	ErrNoRecord       = report.Errorf("the mobile terminal has no card stored")
	ErrLocked   error = report.Msg("the mobile terminal is locked").Advise("enter its PIN on the terminal to allow the transfer, and try again")
)

// The commands of CT-BCS.
const (
	claTerminal   = 0x20
	insResetCT    = 0x11
	insRequestICC = 0x12
	insEjectICC   = 0x15
	firstSlot     = 0x01
)

// The terminal's answers, beside [apdu.OK].
const (
	isMobile     apdu.Status = 0x9500 // to Reset CT
	asynchronous apdu.Status = 0x9001 // to Request ICC
	taken        apdu.Status = 0x9001 // to Eject ICC
	timedOut     apdu.Status = 0x6200 // nobody inserted the card, or took it
)

// The seconds that a terminal waits for a card to be inserted or taken.
const stationaryWait, mobileWait = 5, 1

// Card is the card in a terminal's first slot, or the next record in a mobile
// terminal's store. It is an [apdu.Transport].
type Card struct {
	// Mobile is true if the terminal plays a stored card, which then knows only
	// the commands of gemLF_Impl_eGK 3.2.
	Mobile bool
	// Synchronous is true for a memory card such as the KVK.
	Synchronous bool

	library *library
	stopped func() error
}

// With opens the terminal at a port, resets it, requests a card and calls use.
// Whatever use returns, it then ejects the card and closes the terminal. Once ctx
// has ended, the card takes no further command. The library is a path, or a name
// that the system finds, and serves one With at a time.
func With(ctx context.Context, library string, port uint16, use func(*Card) error) (err error) {
	l, err := load(library)
	if err != nil {
		return err
	}
	runtime.LockOSThread() // a library may keep its state by thread
	defer runtime.UnlockOSThread()
	if code := l.init(terminalNumber, port); code != 0 {
		return report.Msg("CT_init on port %d: %w", port, code).Advise("check the port, the cable, and that no other program has the terminal")
	}
	defer func() {
		if code := l.close(terminalNumber); code != 0 {
			err = errors.Join(err, report.Errorf("CT_close: %w", code))
		}
	}()
	c := &Card{library: l, stopped: ctx.Err}
	if err := c.reset(); err != nil {
		return err
	}
	defer func() { err = errors.Join(err, c.eject()) }()
	if err := c.request(); err != nil {
		return err
	}
	return use(c)
}

// Transmit sends a command to the card. A locked mobile terminal gives [ErrLocked].
func (c *Card) Transmit(command []byte) ([]byte, error) {
	if err := c.stopped(); err != nil {
		return nil, err
	}
	return c.send(toCard, command)
}

// Acknowledge makes a mobile terminal erase the record that has just been read.
// It sends nothing to a stationary one, where the command would reach a real card.
func (c *Card) Acknowledge() error {
	if !c.Mobile {
		return report.Errorf("only a mobile terminal has a record to erase")
	}
	status, err := statusOf(c.Transmit(apdu.Command{INS: apdu.InsEraseBinary}.Bytes()))
	if err == nil && status != apdu.OK {
		err = status
	}
	if err != nil {
		return report.Errorf("erase the stored record: %w", err)
	}
	return nil
}

func (c *Card) send(to uint8, command []byte) ([]byte, error) {
	answer, err := c.library.send(to, command)
	if status, _ := statusOf(answer, err); c.Mobile && status == apdu.CommandNotAllowed {
		return nil, report.Errorf("%w: %w", status, ErrLocked)
	}
	return answer, err
}

func statusOf(answer []byte, err error) (apdu.Status, error) {
	if err != nil {
		return 0, err
	}
	r, err := apdu.ParseResponse(answer)
	return r.Status, err
}

// A terminalRefusal wraps a status word without its words, which are those of a card.
type terminalRefusal struct {
	report.Message
	status apdu.Status
}

func (e terminalRefusal) Unwrap() error { return e.status }

// control sends a command to the terminal itself, which must give one of the answers.
func (c *Card) control(name string, command apdu.Command, answers ...apdu.Status) (apdu.Status, error) {
	command.CLA = claTerminal
	status, err := statusOf(c.send(toTerminal, command.Bytes()))
	if err == nil && !slices.Contains(answers, status) {
		err = terminalRefusal{report.Msg("the terminal answers %04X", uint16(status)), status}
	}
	if err != nil {
		return 0, report.Errorf("%s: %w", name, err)
	}
	return status, nil
}

func (c *Card) atSlot(ins byte) apdu.Command {
	if c.Mobile {
		return apdu.Command{INS: ins, P1: firstSlot, Data: []byte{mobileWait}}
	}
	return apdu.Command{INS: ins, P1: firstSlot, Data: []byte{stationaryWait}}
}

func (c *Card) reset() error {
	status, err := c.control("Reset CT", apdu.Command{INS: insResetCT, Ne: apdu.WildcardShort}, apdu.OK, isMobile)
	c.Mobile = status == isMobile
	return err
}

func (c *Card) request() error {
	status, err := c.control("Request ICC", c.atSlot(insRequestICC), apdu.OK, asynchronous, timedOut)
	switch {
	case status == timedOut && c.Mobile:
		return ErrNoRecord
	case status == timedOut:
		return ErrNoCard
	}
	c.Synchronous = status == apdu.OK
	return err
}

// eject accepts that the card stays in the slot, or that the store stays locked.
func (c *Card) eject() error {
	_, err := c.control("Eject ICC", c.atSlot(insEjectICC), apdu.OK, taken, timedOut)
	if errors.Is(err, ErrLocked) {
		return nil
	}
	return err
}
