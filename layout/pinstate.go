package layout

import (
	"cmp"
	"slices"
)

// The counters of a new card.
const (
	PINTries = 3
	PUKUses  = 10
)

// PasswordStates is what use has made of a card's passwords. The zero value is a new card's.
type PasswordStates struct {
	// PIN is the state of PIN.CH, and of the passwords that share its value.
	PIN PINState
	// Representative is that of PIN.AMTS_REP.
	Representative PINState
	// PUKUsed counts the uses of PIN.CH's PUK. It is negative if more than [PUKUses] are left.
	PUKUsed int
	// Switched has the [Password.ID] of each password that is on though delivered off, or the reverse.
	Switched []PIN
}

// PUKUsesLeft returns how often the card still takes a PUK, right or wrong.
func (s PasswordStates) PUKUsesLeft() int { return PUKUses - s.PUKUsed }

// Of returns the state of the value that a password has or shares.
func (s PasswordStates) Of(p Password) PINState {
	if p.ID() == PINAMTSRep {
		return s.Representative
	}
	return s.PIN
}

// Enabled reports whether a password is switched on, so that a rule that names it needs it verified.
func (s PasswordStates) Enabled(p Password) bool {
	return p.Optional == slices.Contains(s.Switched, p.ID())
}

// SetEnabled switches a password on or off. Copies of s stay as they are.
func (s *PasswordStates) SetEnabled(p Password, on bool) {
	var switched []PIN
	for _, id := range s.Switched {
		if id != p.ID() {
			switched = append(switched, id)
		}
	}
	if on == p.Optional {
		switched = append(switched, p.ID())
	}
	s.Switched = switched
}

// PINState is the retry counter and the transport status of a password's value.
type PINState struct {
	// Start is where the retry counter starts. Zero means [PINTries].
	Start int
	// Failed counts the wrong tries since the counter was last at its start.
	Failed    int
	Transport Transport
}

// Tries returns where the retry counter starts.
func (s PINState) Tries() int { return cmp.Or(s.Start, PINTries) }

// TriesLeft returns the retry counter. At 0 the password is blocked.
func (s PINState) TriesLeft() int { return s.Tries() - s.Failed }

// Transport says whether the holder has yet to set a PIN (gemSpec_COS 8.2.5).
type Transport uint8

// The transport statuses.
const (
	RegularPIN   Transport = iota
	TransportPIN           // the value serves only to set another
	EmptyPIN               // there is no value until one is set
)
