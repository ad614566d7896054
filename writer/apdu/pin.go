package apdu

import (
	"encoding/hex"
	"fmt"
	"strings"

	"github.com/tkpers/tkpers/internal/report"
)

// PINBlockSize is the length of a format-2 PIN block.
const PINBlockSize = 8

// ErrPINFormat means that a text cannot be a PIN.
var ErrPINFormat = report.Errorf("a PIN has 4 to 12 digits")

// PINBlock returns the format-2 PIN block of ISO 9564-1, or [ErrPINFormat].
func PINBlock(digits string) ([]byte, error) {
	if len(digits) < 4 || len(digits) > 12 || strings.Trim(digits, "0123456789") != "" {
		return nil, ErrPINFormat
	}
	block := fmt.Sprintf("2%x%s", len(digits), digits)
	return hex.DecodeString(block + strings.Repeat("f", 2*PINBlockSize-len(block)))
}

// Verify presents a [PINBlock] for a password. A wrong one costs a try.
func Verify(password byte, block []byte) Command {
	return Command{INS: InsVerify, P2: password, Data: block}
}

// GetPINStatus asks for a password's state and tries, and costs none.
func GetPINStatus(password byte) Command {
	return Command{CLA: ClaProprietary, INS: InsVerify, P2: password}
}

// TransportPIN reports whether s is 62Cx, the state of a password that has yet to be set.
func (s Status) TransportPIN() bool { return s&0xFFF0 == 0x62C0 }
