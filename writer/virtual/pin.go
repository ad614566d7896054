package virtual

import (
	"cmp"
	"slices"

	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/layout"
	"github.com/tkpers/tkpers/writer/apdu"
	"github.com/tkpers/tkpers/writer/internal/sm"
)

// withPasswords returns secrets as a card keeps them, or why no card can have such passwords.
func withPasswords(secrets layout.Secrets) (layout.Secrets, error) {
	secrets.RepresentativePIN = cmp.Or(secrets.RepresentativePIN, layout.TestPIN)
	secrets.Passwords.Switched = slices.Clone(secrets.Passwords.Switched)
	if secrets.PIN != "" && !isPIN(secrets.PIN) || !isPIN(secrets.RepresentativePIN) {
		return secrets, apdu.ErrPINFormat
	}
	for _, s := range []layout.PINState{secrets.Passwords.PIN, secrets.Passwords.Representative} {
		switch {
		case s.Start < 0 || s.Failed < 0 || s.TriesLeft() < 0:
			return secrets, report.Errorf("a PIN cannot have %d of %d tries left", s.TriesLeft(), s.Tries())
		case s.Transport > layout.EmptyPIN:
			return secrets, report.Errorf("a PIN cannot have the transport status %d", s.Transport)
		}
	}
	if left := secrets.Passwords.PUKUsesLeft(); left < 0 {
		return secrets, report.Errorf("a PUK cannot have %d uses left", left)
	}
	return secrets, nil
}

// password returns the one that a reference names from the current folder.
func (c *Card) password(ref layout.PIN) (layout.Password, bool) {
	for _, p := range layout.Passwords(c.content.Generation) {
		if p.Ref == ref && (p.Folder == layout.MF || p.Folder == c.folder) {
			return p, true
		}
	}
	return layout.Password{}, false
}

func (c *Card) secretOf(p layout.Password) secret {
	if p.ID() == layout.PINAMTSRep {
		return secret{&c.secrets.RepresentativePIN, &c.secrets.Passwords.Representative}
	}
	return secret{&c.secrets.PIN, &c.secrets.Passwords.PIN}
}

func (c *Card) switchedOff(ref layout.PIN) bool {
	p, found := c.password(ref)
	return found && !c.secrets.Passwords.Enabled(p)
}

// withPIN runs a command on the password in its P2, if that password's rule allows it.
// A card without PIN.CH has no password at all.
func (c *Card) withPIN(cmd sm.Command, lastP1 byte, run func(layout.Password, secret) apdu.Status) reply {
	p, found := c.password(layout.PIN(cmd.P2))
	switch {
	case cmd.P1 > lastP1:
		return status(apdu.WrongParameters)
	case !found || !c.secretOf(layout.Password{Ref: layout.PINCH}).exists():
		return status(apdu.KeyNotFound)
	case !c.allows(p, cmd):
		return status(apdu.SecurityStatusNotSatisfied)
	}
	s := c.secretOf(p)
	digits, state := *s.digits, *s.PINState
	result := run(p, s)
	if *s.digits != digits || *s.PINState != state {
		c.unsaved = true
	}
	if s.Failed > state.Failed {
		c.security.setVerified(p.Ref, false)
	}
	return status(result)
}

// allows evaluates a password's rule. An empty PIN can be set once (gemSpec_COS
// N009.700, N015.610), by whoever could change it if it had a value.
func (c *Card) allows(p layout.Password, cmd sm.Command) bool {
	if p.Folder != layout.MF && c.content.Deactivated(p.Folder) && !p.WhileDeactivated {
		return false
	}
	rules := p.Rules()
	if rules[layout.OpSetPIN] == nil && c.secretOf(p).Transport == layout.EmptyPIN {
		rules[layout.OpSetPIN] = rules[layout.OpChangePIN]
	}
	granted, _ := c.grants(rules.For(cmd.CLA, cmd.INS, cmd.P1, cmd.P2), cmd)
	return granted
}

// verify is VERIFY (gemSpec_COS 14.6.6).
func (c *Card) verify(cmd sm.Command) reply {
	return c.withPIN(cmd, 0, func(p layout.Password, s secret) apdu.Status {
		result := s.verify(cmd.Data)
		if result == apdu.OK {
			c.security.setVerified(p.Ref, true)
		}
		return result
	})
}

// changePIN is CHANGE REFERENCE DATA (gemSpec_COS 14.6.1). P1 01 leaves out the old value.
func (c *Card) changePIN(cmd sm.Command) reply {
	return c.withPIN(cmd, 1, func(_ layout.Password, s secret) apdu.Status { return s.change(cmd.Data, cmd.P1 == 0) })
}

// switchPIN is ENABLE and DISABLE VERIFICATION REQUIREMENT (gemSpec_COS 14.6.2,
// 14.6.3). P1 01 leaves out the PIN.
func (c *Card) switchPIN(cmd sm.Command) reply {
	return c.withPIN(cmd, 1, func(p layout.Password, s secret) apdu.Status {
		if cmd.P1 == 0 {
			if result := s.verify(cmd.Data); result != apdu.OK {
				return result
			}
		} else if len(cmd.Data) > 0 {
			return apdu.WrongLength
		}
		c.secrets.Passwords.SetEnabled(p, cmd.INS == insEnablePIN)
		c.unsaved = true
		return apdu.OK
	})
}

// resetRetryCounter is RESET RETRY COUNTER (gemSpec_COS 14.6.5). Each of P1's two
// bits leaves out a PIN block. A new value that is refused costs no use of the PUK.
func (c *Card) resetRetryCounter(cmd sm.Command) reply {
	const withoutValue, withoutPUK = 1, 2
	return c.withPIN(cmd, withoutValue|withoutPUK, func(p layout.Password, s secret) apdu.Status {
		hasPUK, hasValue := cmd.P1&withoutPUK == 0, cmd.P1&withoutValue == 0
		puk, value, ok := splitBlocks(cmd.Data, hasPUK, hasValue)
		if !ok {
			return apdu.WrongLength
		}
		digits, refusal := newValue(value)
		if hasValue && refusal != apdu.OK {
			return refusal
		}
		c.security.setVerified(p.Ref, false)
		if hasPUK {
			if result := c.usePUK(p, puk); result != apdu.OK {
				return result
			}
		}
		s.Failed = 0
		if hasValue {
			s.set(digits)
		}
		return apdu.OK
	})
}

// usePUK spends a use, on the right PUK too (gemSpec_COS N081.000). A password without a PUK has none.
func (c *Card) usePUK(p layout.Password, block []byte) apdu.Status {
	states := &c.secrets.Passwords
	if p.ID() == layout.PINAMTSRep || c.secrets.PUK == "" || states.PUKUsesLeft() == 0 {
		return apdu.Blocked
	}
	states.PUKUsed++
	c.unsaved = true
	if !matches(block, c.secrets.PUK) {
		return counted(states.PUKUsesLeft())
	}
	return apdu.OK
}

// getPINStatus is GET PIN STATUS (gemSpec_COS 14.6.4).
func (c *Card) getPINStatus(cmd sm.Command) reply {
	return c.withPIN(cmd, 0, func(p layout.Password, s secret) apdu.Status {
		return s.status(c.secrets.Passwords.Enabled(p), slices.Contains(c.security.verified, p.Ref))
	})
}

// withMember returns a set with or without an item.
func withMember[T comparable](set []T, item T, member bool) []T {
	set = slices.DeleteFunc(set, func(other T) bool { return other == item })
	if member {
		set = append(set, item)
	}
	return set
}
