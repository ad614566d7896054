package sim

import (
	"bytes"
	"encoding/hex"
	"strings"

	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/writer/virtual"
)

// An ATR is an answer to reset that a chip gives in place of its own.
type ATR []byte

// An ATR has TS, which names the convention, T0, and up to 31 more bytes (ISO 7816-3, 8.1 and 8.2).
const (
	minATR, maxATR                      = 2, 33
	directConvention, inverseConvention = 0x3B, 0x3F
)

// ParseATR reads hexadecimal, with or without spaces or colons. It checks only
// the length and the first byte, so that an ATR can be faulty on purpose.
func ParseATR(text string) (ATR, error) {
	atr, err := hex.DecodeString(strings.NewReplacer(" ", "", ":", "").Replace(text))
	if err != nil || len(atr) < minATR || len(atr) > maxATR || atr[0] != directConvention && atr[0] != inverseConvention {
		return nil, report.Errorf("an ATR has %d to %d bytes in hexadecimal, and starts with 3B or 3F", minATR, maxATR)
	}
	return atr, nil
}

// On returns the chip with this ATR. A nil ATR leaves it as it is.
func (a ATR) On(chip virtual.Chip) virtual.Chip {
	if a == nil {
		return chip
	}
	return chipWithATR{chip, a}
}

type chipWithATR struct {
	virtual.Chip
	atr ATR
}

func (c chipWithATR) ATR() []byte { return bytes.Clone(c.atr) }
