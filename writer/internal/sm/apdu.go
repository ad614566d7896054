package sm

import (
	"encoding/binary"
	"slices"

	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/writer/apdu"
)

// ClaSecured are the bits of the class byte that mark a secured command
// (gemSpec_COS N032.500).
const ClaSecured = 0x0C

const statusSize = 2

// MaxShortData is the most data that the answer to a short command holds, enciphered.
const MaxShortData = 223

// Command is a command with the two facts that [apdu.Command] does not keep.
type Command struct {
	apdu.Command
	// Le is the field as it was sent, which tells a wildcard from a length of 256.
	Le []byte
	// Enciphered says that Data travel as a cryptogram.
	Enciphered bool
	// Short says that a command with an Le of one byte is secured without extended
	// length, so that its whole secured answer must fit 256 bytes. ISO 7816-4 has
	// this form, and gemSpec_COS lets a card take or refuse it (N031.700 a.1.iii).
	Short bool
}

// ParseCommand is [apdu.ParseCommand], and keeps the Le field.
func ParseCommand(b []byte) (Command, error) {
	c, err := apdu.ParseCommand(b)
	if err != nil || c.Ne == 0 {
		return Command{Command: c}, err
	}
	width := 1
	if len(b) > 5 && b[4] == 0 {
		width = 2
	}
	return Command{Command: c, Le: b[len(b)-width:]}, nil
}

// Wildcard reports whether c asks for as much as there is.
func (c Command) Wildcard() bool { return len(c.Le) > 0 && slices.Max(c.Le) == 0 }

func header(c apdu.Command) []byte { return []byte{c.CLA, c.INS, c.P1, c.P2} }

// outerNe is the Ne of a secured command (gemSpec_COS N033.100 to N033.400).
func outerNe(bodySize int, hasLe bool) int {
	if hasLe || bodySize > 255 {
		return apdu.WildcardExtended
	}
	return apdu.WildcardShort
}

// WrapCommand secures a command, as the host does.
func (s *Session) WrapCommand(c Command) apdu.Command {
	outer := apdu.Command{CLA: c.CLA | ClaSecured, INS: c.INS, P1: c.P1, P2: c.P2}
	outer.Data = s.protect(header(outer), message{c.Data, c.Enciphered, c.Le}, tagLe)
	outer.Ne = outerNe(len(outer.Data), len(c.Le) > 0 && !c.Short)
	return outer
}

// UnwrapCommand checks a secured command and returns the plain one, as the
// card does. It takes the forms that every card must take, and the short one.
func (s *Session) UnwrapCommand(outer apdu.Command) (Command, error) {
	m, err := s.unprotect(header(outer), outer.Data, tagLe)
	if err != nil {
		return Command{}, err
	}
	short := len(m.trailer) == 1 && !outer.Extended()
	if len(m.trailer) > 2 || outer.Ne != outerNe(len(outer.Data), len(m.trailer) > 0 && !short) {
		return Command{}, report.Errorf("an Le field has the wrong form")
	}
	c := Command{outer, m.trailer, m.enciphered, short}
	c.CLA, c.Data, c.Ne = outer.CLA&^ClaSecured, m.data, 0
	for _, b := range c.Le {
		c.Ne = c.Ne<<8 | int(b)
	}
	if c.Wildcard() {
		c.Ne = 1 << (8 * len(c.Le))
	}
	return c, nil
}

// WrapResponse secures a response, as the card does.
func (s *Session) WrapResponse(r apdu.Response, encipher bool) apdu.Response {
	status := apdu.Response{Status: r.Status}.Bytes()
	return apdu.Response{Data: s.protect(nil, message{r.Data, encipher, status}, tagStatus), Status: r.Status}
}

// UnwrapResponse checks the data of a secured response and returns the plain
// response, as the host does. The outer status has no MAC and plays no part.
func (s *Session) UnwrapResponse(data []byte) (apdu.Response, error) {
	m, err := s.unprotect(nil, data, tagStatus)
	if err != nil {
		return apdu.Response{}, err
	}
	if len(m.trailer) != statusSize {
		return apdu.Response{}, report.Errorf("there is no status word under the MAC")
	}
	return apdu.Response{Data: m.data, Status: apdu.Status(binary.BigEndian.Uint16(m.trailer))}, nil
}

// CommandSize returns the length of a whole secured command that carries n
// bytes of data, enciphered, and no Le.
func CommandSize(n int) int {
	body := dataSize(n, true) + objectSize(macSize)
	if outerNe(body, false) == apdu.WildcardExtended {
		return 4 + 3 + body + 2 // header, Lc, body, Le
	}
	return 4 + 1 + body + 1
}

// ResponseSize returns the length of a whole secured response that carries n
// bytes of data.
func ResponseSize(n int, enciphered bool) int {
	return dataSize(n, enciphered) + objectSize(statusSize) + objectSize(macSize) + statusSize
}

func dataSize(n int, enciphered bool) int {
	switch {
	case n == 0:
		return 0
	case enciphered:
		return objectSize(1 + paddedSize(n))
	}
	return objectSize(n)
}

// objectSize is the length of a data object with a tag of one byte and a value of n.
func objectSize(n int) int {
	switch {
	case n < 128:
		return 2 + n
	case n < 256:
		return 3 + n
	}
	return 4 + n
}
