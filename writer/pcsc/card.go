package pcsc

import (
	"bytes"
	"unsafe"

	"github.com/tkpers/tkpers/writer/apdu"
)

// A Card is a connection to the card in a reader. It is an [apdu.Transport].
type Card struct {
	lib      *library
	handle   handle
	request  ioRequest
	response []byte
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
	code := c.lib.connect(c.handle, cString(reader), shareShared, protocolT0|protocolT1, &card.handle, &card.request.protocol)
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
// gets no command for five seconds of a transaction.
func (c *Card) Begin() error { return check(c.lib.beginTransaction(c.handle)) }

// End lets other programs at the card again, and leaves its state as it is.
func (c *Card) End() error { return check(c.lib.endTransaction(c.handle, leaveCard)) }

// Transmit sends a command, short or extended, and returns the response with
// its status word. The error for a pulled card wraps [apdu.ErrRemoved].
func (c *Card) Transmit(command []byte) ([]byte, error) {
	size := dword(len(c.response))
	code := c.lib.transmit(c.handle, &c.request, unsafe.SliceData(command), dword(len(command)), nil, &c.response[0], &size)
	// Some drivers report a pull in mid-command as an answer without a status word.
	if code == noSmartcard || code == success && size < 2 {
		code = cardWasRemoved
	}
	if code != success {
		return nil, code
	}
	return bytes.Clone(c.response[:size]), nil
}

// Close resets the card, so that no other program inherits its security state,
// and disconnects. A card that is already gone is no error.
func (c *Card) Close() error { return c.disconnect(resetCard) }

// Leave is [Card.Close] without the reset, for a card that got no command.
func (c *Card) Leave() error { return c.disconnect(leaveCard) }

func (c *Card) disconnect(disposition dword) error {
	code := c.lib.disconnect(c.handle, disposition)
	if code == cardWasRemoved || code == noSmartcard {
		return nil
	}
	return check(code)
}
