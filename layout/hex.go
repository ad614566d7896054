package layout

import (
	"encoding/hex"
	"slices"

	"github.com/tkpers/tkpers/internal/report"
)

// Hex is bytes whose text form is upper-case hexadecimal.
type Hex []byte

// MarshalText returns the digits.
func (h Hex) MarshalText() ([]byte, error) { return h.AppendText(nil) }

// hexPairs has the two digits of each byte.
var hexPairs = func() (pairs [256][2]byte) {
	const digits = "0123456789ABCDEF"
	for b := range pairs {
		pairs[b] = [2]byte{digits[b>>4], digits[b&0x0F]}
	}
	return pairs
}()

// AppendText appends the digits. It never fails.
func (h Hex) AppendText(dst []byte) ([]byte, error) {
	start := len(dst)
	dst = slices.Grow(dst, 2*len(h))[:start+2*len(h)]
	text := dst[start:]
	for i, b := range h {
		*(*[2]byte)(text[2*i:]) = hexPairs[b]
	}
	return dst, nil
}

// UnmarshalText reads digits in either case.
func (h *Hex) UnmarshalText(text []byte) (err error) {
	if *h, err = hex.AppendDecode(nil, text); err != nil {
		return report.Msg("%.40q is not hexadecimal", text).Advise("give two digits for each byte")
	}
	return nil
}
