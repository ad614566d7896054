// Package apdu codes the commands and responses of ISO 7816-4 as gemSpec_COS
// uses them, and defines the transport that carries them.
package apdu

import (
	"cmp"
	"encoding/binary"

	"github.com/tkpers/tkpers/internal/report"
)

// Wildcards for [Command.Ne]: as much as there is, up to this many bytes.
const (
	WildcardShort    = 256
	WildcardExtended = 65536
)

// Command is a command APDU.
type Command struct {
	CLA, INS, P1, P2 byte
	Data             []byte
	// Ne is the number of bytes expected, and 0 for a command without Le.
	Ne int
}

// Extended reports whether c needs extended length.
func (c Command) Extended() bool { return len(c.Data) > 255 || c.Ne > WildcardShort }

// Bytes codes c in its shortest form.
func (c Command) Bytes() []byte {
	b := []byte{c.CLA, c.INS, c.P1, c.P2}
	extended := c.Extended()
	if extended {
		b = append(b, 0)
	}
	length := func(n int) {
		if extended {
			b = append(b, byte(n>>8))
		}
		b = append(b, byte(n))
	}
	if len(c.Data) > 0 {
		length(len(c.Data))
		b = append(b, c.Data...)
	}
	if c.Ne > 0 {
		length(c.Ne)
	}
	return b
}

var errMalformed = report.Errorf("the command's length does not agree with its length fields")

// ParseCommand reads a command in short or extended form. Its Data points into b.
func ParseCommand(b []byte) (Command, error) {
	if len(b) < 4 {
		return Command{}, errMalformed
	}
	c, body := Command{CLA: b[0], INS: b[1], P1: b[2], P2: b[3]}, b[4:]
	width, wildcard := 1, WildcardShort
	if len(body) >= 3 && body[0] == 0 {
		width, wildcard, body = 2, WildcardExtended, body[1:]
	}
	length := func() int {
		if width == 2 {
			return int(binary.BigEndian.Uint16(body))
		}
		return int(body[0])
	}
	if len(body) > width {
		end := width + length()
		if end == width || end > len(body) {
			return Command{}, errMalformed
		}
		c.Data, body = body[width:end], body[end:]
	}
	switch len(body) {
	case 0:
	case width:
		c.Ne = cmp.Or(length(), wildcard)
	default:
		return Command{}, errMalformed
	}
	return c, nil
}
