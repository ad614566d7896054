package layout

import (
	"slices"

	"github.com/tkpers/tkpers/kdf"
)

// A Rule grants an access if any one of its conditions holds. An empty Rule
// never does. The table states the rules of the contact interface.
type Rule []Condition

// Contactless returns the rule as it is without contacts: each condition that
// needs no trusted channel needs PACE.
func (r Rule) Contactless() Rule {
	rule := slices.Clone(r)
	for i := range rule {
		rule[i].PACE = rule[i].Channel == 0
	}
	return rule
}

// A Condition holds if all of its parts do. The zero Condition always holds.
type Condition struct {
	// Channel is the service under whose key the trusted channel must be open.
	// The file's data then travel enciphered, in either direction.
	Channel kdf.Service
	// PIN must be verified, or switched off.
	PIN PIN
	// Role must all be among the flags of an authenticated CV certificate.
	Role Flags
	// PACE must have opened the channel, under SK.CAN. Data then travel enciphered too.
	PACE bool
}

// PIN is a password's reference, as in P2 of VERIFY. The zero value is none.
type PIN byte

// The passwords that have one reference in every generation.
const (
	PINCH     PIN = 0x01
	MRPINHome PIN = 0x02
)

// Flags is the 56-bit list of rights in a CV certificate (gemSpec_PKI 6.4).
type Flags uint64

// Flag returns the list with the bits of the given numbers; b0 is the top one.
func Flag(bits ...int) (f Flags) {
	for _, bit := range bits {
		f |= 1 << (55 - bit)
	}
	return f
}

// Truncation says how SET LOGICAL EOF may shorten a file. Where it may, the
// file's write rule applies.
type Truncation uint8

// The kinds of truncation.
const (
	TruncateNever Truncation = iota
	TruncateAnywhere
	TruncateToZero // only to offset 0, and only by short file identifier
)
