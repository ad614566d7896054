package pcsc

import (
	"bytes"
	"errors"
	"runtime"
	"unsafe"

	"github.com/tkpers/tkpers/writer/apdu"
)

// pcscd ends a transaction before it resets the card for SCardDisconnect, and
// forgets the card's protocol only afterwards (winscard.c). A program that has
// waited for the card connects in between. It is not told of the reset, and gets
// a protocol mismatch from SCardConnect or from a later SCardTransmit. Connect
// and Transmit cope with that, and Close does not cause it.

// connectTries is how often a protocol mismatch must come before the card is blamed for it.
const connectTries = 3

// A Card is a connection to the card in a reader. It is an [apdu.Transport].
type Card struct {
	lib      *library
	handle   handle
	request  ioRequest
	response []byte

	inTransaction bool
}

// Connect connects to the card in the named reader. Other programs can still
// send it commands, except between [Card.Begin] and [Card.End]. Connect
// may wait for the end of another program's transaction.
func (c *Context) Connect(reader string) (*Card, error) {
	card := &Card{
		lib:      c.lib,
		request:  ioRequest{size: dword(unsafe.Sizeof(ioRequest{}))},
		response: make([]byte, apdu.WildcardExtended+2),
	}
	code := protocolMismatch
	for try := 0; try < connectTries && code == protocolMismatch; try++ {
		code = c.lib.connect(c.handle, cString(reader), shareShared, protocolT0|protocolT1, &card.handle, &card.request.protocol)
		if code == success && card.request.protocol == protocolUndefined {
			_ = card.Leave() // the handle is of no use
			code = protocolMismatch
		}
	}
	if code == cardWasRemoved {
		code = noSmartcard // Windows reports an empty reader as a removal
	}
	if code != success {
		return nil, readerError(reader, code)
	}
	return card, nil
}

// Begin keeps other programs from the card until [Card.End] or [Card.Close].
// It waits while another program does the same. Windows resets a card that
// is left alone for five seconds of a transaction: see [Card.Touch].
func (c *Card) Begin() error {
	code := c.lib.beginTransaction(c.handle)
	c.inTransaction = code == success
	return check(code)
}

// Touch asks the service for the card's status, which sends the card nothing
// and makes Windows count the five idle seconds of a transaction anew.
func (c *Card) Touch() error {
	if c.lib.status == nil {
		return errors.ErrUnsupported
	}
	var (
		names           [512]char
		atr             [maxATRSize]byte
		state, protocol dword
	)
	namesSize, atrSize := dword(len(names)), dword(len(atr))
	return check(c.lib.status(c.handle, &names[0], &namesSize, &state, &protocol, &atr[0], &atrSize))
}

// End lets other programs at the card again, and leaves its state as it is.
func (c *Card) End() error { return check(c.end(leaveCard)) }

func (c *Card) end(disposition dword) Error {
	c.inTransaction = false
	return c.lib.endTransaction(c.handle, disposition)
}

// Transmit sends a command, short or extended, and returns the response with
// its status word. The error for a pulled card wraps [apdu.ErrRemoved], and
// that for a card that another program has reset wraps [apdu.ErrReset].
func (c *Card) Transmit(command []byte) ([]byte, error) {
	size := dword(len(c.response))
	code := c.lib.transmit(c.handle, &c.request, unsafe.SliceData(command), dword(len(command)), nil, &c.response[0], &size)
	// Some drivers report a pull in mid-command as an answer without a status word.
	if code == noSmartcard || code == success && size < 2 {
		code = cardWasRemoved
	}
	if code == protocolMismatch { // only a reset changes the protocol of a connection
		code = cardWasReset
	}
	if code != success {
		return nil, code
	}
	return bytes.Clone(c.response[:size]), nil
}

// Close resets the card, so that no other program inherits its security state,
// and disconnects. A card that is already gone is not an error.
func (c *Card) Close() error {
	// For SCardEndTransaction, pcscd resets the card before it lets others in.
	if runtime.GOOS == "linux" && c.inTransaction && c.end(resetCard) == success {
		return c.Leave()
	}
	return c.disconnect(resetCard)
}

// Leave is [Card.Close] without the reset, for a card that got no command.
func (c *Card) Leave() error { return c.disconnect(leaveCard) }

func (c *Card) disconnect(disposition dword) error {
	code := c.lib.disconnect(c.handle, disposition)
	if code == cardWasRemoved || code == noSmartcard {
		return nil
	}
	return check(code)
}
