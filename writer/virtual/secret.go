package virtual

import (
	"encoding/hex"
	"fmt"
	"strings"

	"github.com/tkpers/tkpers/writer/apdu"
)

const (
	// maxPINTries is the start of PIN.CH's retry counter.
	maxPINTries = 3
	// A new PIN.CH has this many digits.
	minNewPIN, maxNewPIN = 6, 8

	triesLeft      apdu.Status = 0x63C0
	transportPIN   apdu.Status = 0x62C1
	wrongPINLength apdu.Status = 0x6985
)

// secret is the value of PIN.CH, with its retry counter.
type secret struct {
	digits string
	tries  int
	// transport says that the value serves only to set another.
	transport bool
}

func newSecret(digits string) (secret, error) {
	if digits != "" && !isPIN(digits) {
		return secret{}, apdu.ErrPINFormat
	}
	return secret{digits: digits, tries: maxPINTries}, nil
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

// compare spends a try on a wrong PIN block, and restores all on the right one.
func (s *secret) compare(block []byte) apdu.Status {
	if digitsOf(block) != s.digits {
		s.tries--
		return triesLeft | apdu.Status(s.tries)
	}
	s.tries = maxPINTries
	return apdu.OK
}

// verify answers VERIFY (gemSpec_COS 14.6.6).
func (s *secret) verify(block []byte) apdu.Status {
	switch {
	case len(block) != apdu.PINBlockSize:
		return apdu.WrongLength
	case s.tries == 0:
		return apdu.Blocked
	case s.transport:
		return apdu.ConditionsNotSatisfied
	}
	return s.compare(block)
}

// change answers CHANGE REFERENCE DATA with the old and the new PIN block
// (gemSpec_COS 14.6.1).
func (s *secret) change(blocks []byte) apdu.Status {
	if len(blocks) != 2*apdu.PINBlockSize {
		return apdu.WrongLength
	}
	digits := digitsOf(blocks[apdu.PINBlockSize:])
	switch {
	case s.tries == 0:
		return apdu.Blocked
	case digits == "":
		return apdu.WrongData
	case len(digits) < minNewPIN || len(digits) > maxNewPIN:
		return wrongPINLength
	}
	result := s.compare(blocks[:apdu.PINBlockSize])
	if result == apdu.OK {
		s.digits, s.transport = digits, false
	}
	return result
}

// status answers GET PIN STATUS for a password that is switched on (gemSpec_COS 14.6.4).
func (s *secret) status(verified bool) apdu.Status {
	switch {
	case s.tries == 0:
		return triesLeft
	case verified:
		return apdu.OK
	case s.transport:
		return transportPIN
	}
	return triesLeft | apdu.Status(s.tries)
}
