package virtual

import (
	"cmp"
	"slices"

	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/layout"
)

// transportNames are those of the state file.
var transportNames = []string{layout.RegularPIN: "", layout.TransportPIN: "transport", layout.EmptyPIN: "empty"}

// representativeState is PIN.AMTS_REP in a state file.
type representativeState struct {
	PIN string `json:"pin"`
	// Tries are those that are left.
	Tries int `json:"pin_tries"`
	unusualPIN
}

// unusualPIN has what the PIN of a new test card does not need.
type unusualPIN struct {
	Start     int    `json:"pin_start_tries,omitempty"`
	Transport string `json:"pin_transport,omitempty"`
}

func unusualOf(s layout.PINState) (u unusualPIN) {
	if s.Tries() != layout.PINTries {
		u.Start = s.Start
	}
	u.Transport = transportNames[s.Transport]
	return u
}

func (u unusualPIN) withTriesLeft(left int) (layout.PINState, error) {
	s := layout.PINState{Start: u.Start}
	if left < 0 || left > s.Tries() {
		return s, report.Errorf("pin_tries is %d, not 0 to %d", left, s.Tries())
	}
	transport := slices.Index(transportNames, u.Transport)
	if transport < 0 {
		return s, report.Errorf("pin_transport is %q, not one of %v", u.Transport, report.List(", ", transportNames[1:]))
	}
	s.Failed, s.Transport = s.Tries()-left, layout.Transport(transport)
	return s, nil
}

// putPasswords stores the values, counters and switches.
func (s *state) putPasswords(secrets layout.Secrets) {
	states := secrets.Passwords
	s.PIN, s.PINTries, s.unusualPIN, s.PUK = secrets.PIN, states.PIN.TriesLeft(), unusualOf(states.PIN), secrets.PUK
	if states.PUKUsed != 0 {
		s.PUKUses = new(states.PUKUsesLeft())
	}
	representative := representativeState{secrets.RepresentativePIN, states.Representative.TriesLeft(), unusualOf(states.Representative)}
	if representative != newRepresentative {
		s.Representative = &representative
	}
	for _, p := range layout.Passwords(s.Generation) {
		switch on := states.Enabled(p); {
		case on && p.Optional:
			s.PINsOn = append(s.PINsOn, p.Name)
		case !on && !p.Optional:
			s.PINsOff = append(s.PINsOff, p.Name)
		}
	}
}

var newRepresentative = representativeState{PIN: layout.TestPIN, Tries: layout.PINTries}

// passwords is the reverse of putPasswords.
func (s state) passwords() (secrets layout.Secrets, err error) {
	representative := cmp.Or(s.Representative, &newRepresentative)
	secrets = layout.Secrets{PIN: s.PIN, PUK: s.PUK, RepresentativePIN: representative.PIN}
	states := &secrets.Passwords
	if states.PIN, err = s.withTriesLeft(s.PINTries); err != nil {
		return secrets, err
	}
	if states.Representative, err = representative.withTriesLeft(representative.Tries); err != nil {
		return secrets, report.Errorf("%s: %w", "representative", err)
	}
	if s.PUKUses != nil {
		states.PUKUsed = layout.PUKUses - *s.PUKUses
	}
	byName := map[string]layout.Password{}
	for _, p := range layout.Passwords(s.Generation) {
		byName[p.Name] = p
	}
	for _, name := range s.PINsOn {
		if !byName[name].Optional {
			return secrets, report.Errorf("%q is not a PIN that can be switched on", name)
		}
		states.SetEnabled(byName[name], true)
	}
	for _, name := range s.PINsOff {
		p, known := byName[name]
		if !known || p.Optional {
			return secrets, report.Errorf("%q is not a PIN that is on until it is switched off", name)
		}
		states.SetEnabled(p, false)
	}
	return secrets, nil
}
