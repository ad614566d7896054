package pcsc

import (
	"errors"

	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/writer/apdu"
)

// The faults that a caller can test for with [errors.Is]. A card that has lost
// its state gives [apdu.ErrRemoved] or [apdu.ErrReset].
var (
	ErrNoLibrary error = report.Msg("the PC/SC library cannot be loaded").Advise(libraryAdvice)
	ErrNoService error = report.Msg("the PC/SC service is not running").Advise(serviceAdvice)
	ErrNoReader  error = report.Msg("no card reader found").Advise("plug one in, and check that its driver is installed")
	ErrNoCard    error = report.Msg("no card in the reader").Advise("insert one or lay it on a contactless reader")
	ErrSharing   error = report.Msg("another program holds the card").Advise("close that program")
	ErrMute      error = report.Msg("the card does not answer").Advise("check that it is the right way round and its contacts are clean")
)

// Error is a return code of PC/SC.
type Error uint32

// The codes of pcsclite.h that have a meaning of their own here.
const (
	success            Error = 0
	invalidParameter   Error = 0x80100004
	insufficientBuffer Error = 0x80100008
	unknownReader      Error = 0x80100009
	timeout            Error = 0x8010000A
	sharingViolation   Error = 0x8010000B
	noSmartcard        Error = 0x8010000C
	protocolMismatch   Error = 0x8010000F
	invalidValue       Error = 0x80100011
	commError          Error = 0x80100013
	notTransacted      Error = 0x80100016
	readerUnavailable  Error = 0x80100017
	noService          Error = 0x8010001D
	serviceStopped     Error = 0x8010001E
	noReaders          Error = 0x8010002E
	commDataLost       Error = 0x8010002F
	unsupportedCard    Error = 0x80100065
	unresponsiveCard   Error = 0x80100066
	unpoweredCard      Error = 0x80100067
	cardWasReset       Error = 0x80100068
	cardWasRemoved     Error = 0x80100069
	securityViolation  Error = 0x8010006A
)

// Tell says what happened and what to do, and gives the code.
func (e Error) Tell() report.Message {
	if name, ok := win32Names[e]; ok {
		return report.Msg("%w (PC/SC %08X, %s)", e.meaning(), uint32(e), name)
	}
	return report.Msg("%w (PC/SC %08X)", e.meaning(), uint32(e))
}

func (e Error) Error() string { return e.Tell().String() }

// Unwrap returns the fault that the code stands for, or nil.
func (e Error) Unwrap() error {
	switch e {
	case noService, serviceStopped:
		return ErrNoService
	case noReaders, unknownReader, readerUnavailable, win32NoSuchDevice, win32DeviceNotConnected, win32DeviceRemoved:
		return ErrNoReader
	case noSmartcard:
		return ErrNoCard
	case sharingViolation:
		return ErrSharing
	case unresponsiveCard, unpoweredCard:
		return ErrMute
	case cardWasRemoved, win32NoMediaInDrive:
		return apdu.ErrRemoved
	case cardWasReset:
		return apdu.ErrReset
	case notTransacted, commDataLost, commError, invalidParameter, invalidValue, insufficientBuffer:
		return apdu.ErrNotCarried
	}
	if e.isWin32() {
		return apdu.ErrNotCarried
	}
	return nil
}

func (e Error) meaning() report.Message {
	switch e {
	case unknownReader, readerUnavailable, win32NoSuchDevice, win32DeviceNotConnected, win32DeviceRemoved:
		return report.Msg("no such reader").Advise("check its name, and that it is plugged in")
	case cardWasRemoved, win32NoMediaInDrive, cardWasReset:
		return report.Of(e.Unwrap()).Advise("present it again")
	case protocolMismatch, unsupportedCard:
		return report.Msg("the reader cannot speak to this card").Advise("check that it is an eGK, or try another reader")
	case commError:
		return report.Msg("the connection to the PC/SC service or the reader broke").Advise("check both, and try again")
	case securityViolation:
		return report.Msg("the PC/SC service refuses this user").Advise("allow the user access (for pcscd, in its polkit rules)")
	}
	switch fault := e.Unwrap(); {
	case errors.Is(fault, apdu.ErrNotCarried):
		return report.Of(fault).Advise("present it again, and if that fails too, plug the reader in again")
	case fault != nil:
		return report.Of(fault)
	}
	return report.Msg("the PC/SC service reports an error").Advise("plug the reader in again, and see the service's log")
}

// check turns a return code into an error, and success into nil.
func check(code Error) error {
	if code == success {
		return nil
	}
	return code
}
