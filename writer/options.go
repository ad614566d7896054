package writer

import (
	"cmp"

	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/layout"
)

// LeastAPDU is the least [Options.MaxAPDU]. It leaves room for an authentication,
// whose messages cannot be split.
const LeastAPDU = 128

// Options fit a session to a reader or a card. The zero value suits an issued
// card in a reader with extended length.
type Options struct {
	// MaxAPDU is the longest command or response that the reader carries, and 0
	// for no limit. Up to 261, no message has extended length. A secured read has
	// no short form (gemSpec_COS N033.100 to N033.400), so files are then read in
	// the clear, and EF.GVD only if a PIN or a role has opened it. Without contacts
	// they are read under PACE, in a short form that a card is free to refuse.
	//
	// Without a limit, a session turns to short commands by itself when the reader
	// fails on a longer one. Where that would cost a file, it gives [ErrShortReader].
	MaxAPDU int
	// Plain writes and locks without the trusted channel, and needs no keys. Only
	// a development card without access rules allows that.
	Plain bool
	// KeySize is the length in bytes of the keys to try first, such as
	// [Session.KeySize] of the card before. It saves commands, and bars no key.
	KeySize int
	// CAN opens a card in a contactless reader, which a session notices by itself.
	// It tries one number, and never a second. With nil, such a card gives [ErrContactless].
	CAN CANSource
}

// Check reports whether a session can work with o.
func (o Options) Check() error {
	if o.MaxAPDU != 0 && o.MaxAPDU < LeastAPDU {
		return report.Msg("messages of %d bytes are too short for a card", o.MaxAPDU).
			Advise("allow at least %d, or %d for a reader without extended length", LeastAPDU, shortBuffers.Command)
	}
	return nil
}

// short reports whether the reader lacks extended length.
func (o Options) short() bool { return o.MaxAPDU != 0 && o.MaxAPDU <= shortBuffers.Command }

// limit returns what is left of a card's buffers behind the reader.
func (o Options) limit(b layout.Buffers) layout.Buffers {
	if o.short() {
		b.Response = min(b.Response, shortBuffers.Response)
		b.SecuredResponse = min(b.SecuredResponse, shortBuffers.SecuredResponse)
	}
	for _, size := range []*int{&b.Command, &b.Response, &b.SecuredCommand, &b.SecuredResponse} {
		*size = min(*size, cmp.Or(o.MaxAPDU, *size))
	}
	return b
}
