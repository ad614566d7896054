package layout

import "github.com/tkpers/tkpers/kdf"

// A Rule grants an access on the contact interface if any one of its
// conditions holds. An empty Rule never does.
type Rule []Condition

// A Condition holds if all of its parts do. The zero Condition always holds.
type Condition struct {
	// Channel is the service under whose key the trusted channel must be open.
	// The file's data then travel enciphered, in either direction.
	Channel kdf.Service
	// PIN must be verified, or switched off.
	PIN PIN
	// Role must all be among the flags of an authenticated CV certificate.
	Role Flags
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

// KeyRef returns the reference of a key object in the MF.
func KeyRef(p kdf.Pair) byte {
	return [...]byte{kdf.VSD128: 0x12, kdf.CMS128: 0x13, kdf.CMS256: 0x18, kdf.VSD256: 0x19}[p]
}
