package virtual

import (
	"encoding/hex"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/tkpers/tkpers/layout"
	"github.com/tkpers/tkpers/writer/apdu"
	"github.com/tkpers/tkpers/writer/internal/sm"
)

const (
	// maxPINTries is the start of PIN.CH's retry counter. MRPIN.home shares the
	// secret and the counter, and is verified on its own.
	maxPINTries = 3

	pinBlockSize             = 8
	triesLeft    apdu.Status = 0x63C0
)

func checkPIN(pin string) error {
	if pin != "" && (len(pin) < 4 || len(pin) > 12 || strings.Trim(pin, "0123456789") != "") {
		return errors.New("a PIN has 4 to 12 digits")
	}
	return nil
}

// isPINBlock reports whether block is the format-2 PIN block of pin.
func isPINBlock(block []byte, pin string) bool {
	want := fmt.Sprintf("2%x%s", len(pin), pin)
	return hex.EncodeToString(block) == want+strings.Repeat("f", 2*pinBlockSize-len(want))
}

// findPIN returns the password that a command names.
func (c *Card) findPIN(cmd sm.Command) (layout.PIN, apdu.Status) {
	pin := layout.PIN(cmd.P2)
	switch {
	case cmd.P1 != 0:
		return 0, apdu.WrongParameters
	case c.secrets.PIN == "" || pin != layout.PINCH && pin != layout.MRPINHome:
		return 0, apdu.KeyNotFound
	}
	return pin, apdu.OK
}

// verify is VERIFY (gemSpec_COS 14.6.6).
func (c *Card) verify(cmd sm.Command) reply {
	pin, refusal := c.findPIN(cmd)
	switch {
	case refusal != apdu.OK:
		return status(refusal)
	case len(cmd.Data) != pinBlockSize:
		return status(apdu.WrongLength)
	case c.pinTries == 0:
		return status(apdu.Blocked)
	}
	right := isPINBlock(cmd.Data, c.secrets.PIN)
	c.security.setVerified(pin, right)
	c.unsaved = true
	if !right {
		c.pinTries--
		return status(triesLeft | apdu.Status(c.pinTries))
	}
	c.pinTries = maxPINTries
	return status(apdu.OK)
}

// getPINStatus is GET PIN STATUS (gemSpec_COS 14.6.4).
func (c *Card) getPINStatus(cmd sm.Command) reply {
	pin, refusal := c.findPIN(cmd)
	switch {
	case refusal != apdu.OK:
		return status(refusal)
	case c.pinTries > 0 && slices.Contains(c.security.verified, pin):
		return status(apdu.OK)
	}
	return status(triesLeft | apdu.Status(c.pinTries))
}
