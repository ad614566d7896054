package virtual

import (
	"encoding/hex"
	"fmt"
	"strings"

	"github.com/tkpers/tkpers/layout"
	"github.com/tkpers/tkpers/writer/apdu"
)

const (
	// A new PIN has this many digits.
	minNewPIN, maxNewPIN = 6, 8

	wrongSecret    apdu.Status = 0x63C0
	transportPIN   apdu.Status = 0x62C1
	emptyPIN       apdu.Status = 0x62C7
	wrongPINLength apdu.Status = 0x6985
)

// counted returns the warning that states a counter. One above 15 shows as 15.
func counted(left int) apdu.Status { return wrongSecret | apdu.Status(min(left, 0xF)) }

// secret points to where a chip keeps the value of a password and its state.
type secret struct {
	digits *string
	*layout.PINState
}

// newSecret returns a password that is as on a new card.
func newSecret(digits string) (secret, error) {
	if digits != "" && !isPIN(digits) {
		return secret{}, apdu.ErrPINFormat
	}
	return secret{&digits, new(layout.PINState)}, nil
}

func isPIN(s string) bool { return len(s) >= 4 && len(s) <= 12 && strings.Trim(s, "0123456789") == "" }

// digitsOf reads a format-2 PIN block. It returns "" for any other bytes.
func digitsOf(block []byte) string {
	text := strings.TrimRight(hex.EncodeToString(block), "f")
	digits := text[min(2, len(text)):]
	if !isPIN(digits) || text != fmt.Sprintf("2%x%s", len(digits), digits) {
		return ""
	}
	return digits
}

// matches reports whether a PIN block holds the digits. None holds a value that is empty.
func matches(block []byte, digits string) bool { return digits != "" && digitsOf(block) == digits }

// newValue returns the digits of a PIN block that is to become a password's value.
func newValue(block []byte) (string, apdu.Status) {
	switch digits := digitsOf(block); {
	case digits == "":
		return "", apdu.WrongData
	case len(digits) < minNewPIN || len(digits) > maxNewPIN:
		return "", wrongPINLength
	default:
		return digits, apdu.OK
	}
}

// exists reports whether the chip has the password.
func (s secret) exists() bool { return *s.digits != "" || s.Transport == layout.EmptyPIN }

func (s secret) set(digits string) { *s.digits, s.Transport = digits, layout.RegularPIN }

// compare spends a try on a wrong PIN block, and restores all on the right one.
func (s secret) compare(block []byte) apdu.Status {
	if s.Transport == layout.EmptyPIN || !matches(block, *s.digits) {
		s.Failed++
		return counted(s.TriesLeft())
	}
	s.Failed = 0
	return apdu.OK
}

// verify answers VERIFY (gemSpec_COS 14.6.6).
func (s secret) verify(block []byte) apdu.Status {
	switch {
	case len(block) != apdu.PINBlockSize:
		return apdu.WrongLength
	case s.TriesLeft() == 0:
		return apdu.Blocked
	case s.Transport != layout.RegularPIN:
		return apdu.ConditionsNotSatisfied
	}
	return s.compare(block)
}

// change answers CHANGE REFERENCE DATA, whose data are the new PIN block, after
// the old one if withOld (gemSpec_COS 14.6.1).
func (s secret) change(data []byte, withOld bool) apdu.Status {
	old, next, ok := splitBlocks(data, withOld, true)
	if !ok {
		return apdu.WrongLength
	}
	if s.TriesLeft() == 0 {
		return apdu.Blocked
	}
	digits, result := newValue(next)
	if result == apdu.OK && withOld {
		result = s.compare(old)
	}
	if result == apdu.OK {
		s.set(digits)
	}
	return result
}

// splitBlocks takes apart data that must consist of exactly the PIN blocks asked for.
func splitBlocks(data []byte, hasFirst, hasSecond bool) (first, second []byte, ok bool) {
	cut, size := 0, 0
	if hasFirst {
		cut, size = apdu.PINBlockSize, apdu.PINBlockSize
	}
	if hasSecond {
		size += apdu.PINBlockSize
	}
	if len(data) != size {
		return nil, nil, false
	}
	return data[:cut], data[cut:], true
}

// status answers GET PIN STATUS (gemSpec_COS 14.6.4, with the priorities of N078.800).
func (s secret) status(enabled, verified bool) apdu.Status {
	switch {
	case s.TriesLeft() == 0:
		return counted(0)
	case !enabled:
		return apdu.PasswordDisabled
	case verified:
		return apdu.OK
	case s.Transport == layout.TransportPIN:
		return transportPIN
	case s.Transport == layout.EmptyPIN:
		return emptyPIN
	}
	return counted(s.TriesLeft())
}
