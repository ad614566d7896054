package pcsc

import (
	"structs"
	"sync"

	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/internal/sys/dylib"
)

// The constants of pcsclite.h, which are the same on every platform.
const (
	scopeSystem       = 2
	shareShared       = 2
	protocolUndefined = 0
	protocolT0        = 1
	protocolT1        = 2
	leaveCard         = 0
	resetCard         = 1

	stateUnaware   = 0x0000
	stateChanged   = 0x0002
	stateUnknown   = 0x0004
	statePresent   = 0x0020
	stateExclusive = 0x0080
	stateInUse     = 0x0100
	stateMute      = 0x0200
)

// readerState is SCARD_READERSTATE. macOS packs it, which only drops the padding
// at its end: one struct has the same layout there, an array of them has not.
type readerState struct {
	_        structs.HostLayout
	reader   *char
	userData uintptr
	current  dword
	event    dword
	atrSize  dword
	atr      [maxATRSize]byte
}

// ioRequest is SCARD_IO_REQUEST.
type ioRequest struct {
	_        structs.HostLayout
	protocol dword
	size     dword
}

// library holds the functions of winscard.h. Each returns a LONG, of which the
// low 32 bits are the code on every platform.
type library struct {
	establishContext func(scope dword, reserved1, reserved2 uintptr, context *handle) Error
	releaseContext   func(context handle) Error
	listReaders      func(context handle, groups, names *char, size *dword) Error
	getStatusChange  func(context handle, milliseconds dword, state *readerState, count dword) Error
	connect          func(context handle, reader *char, share, protocols dword, card *handle, protocol *dword) Error
	disconnect       func(card handle, disposition dword) Error
	beginTransaction func(card handle) Error
	endTransaction   func(card handle, disposition dword) Error
	status           func(card handle, names *char, namesSize, state, protocol *dword, atr *byte, atrSize *dword) Error // may be nil
	transmit         func(card handle, send *ioRequest, command *byte, commandSize dword, receive *ioRequest, response *byte, responseSize *dword) Error
}

// LibraryName names the system's library, which [Open] loads.
const LibraryName = libraryName

var systemLibrary = sync.OnceValues(func() (*library, error) { return load(libraryName) })

func load(name string) (*library, error) {
	var l library
	err := dylib.Load(name,
		dylib.Func("SCardEstablishContext", &l.establishContext),
		dylib.Func("SCardReleaseContext", &l.releaseContext),
		dylib.Func("SCardListReaders"+textSuffix, &l.listReaders),
		dylib.Func("SCardGetStatusChange"+textSuffix, &l.getStatusChange),
		dylib.Func("SCardConnect"+textSuffix, &l.connect),
		dylib.Func("SCardDisconnect", &l.disconnect),
		dylib.Func("SCardBeginTransaction", &l.beginTransaction),
		dylib.Func("SCardEndTransaction", &l.endTransaction),
		dylib.Func("SCardTransmit", &l.transmit),
	)
	if err != nil {
		return nil, report.Errorf("%w; the system says: %w", ErrNoLibrary, err)
	}
	_ = dylib.Load(name, dylib.Func("SCardStatus"+textSuffix, &l.status)) // only Touch needs it
	return &l, nil
}

func cString(s string) *char { return &encodeText(s + "\x00")[0] }
