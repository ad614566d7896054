package virtual

import (
	"slices"

	"github.com/tkpers/tkpers/layout"
	"github.com/tkpers/tkpers/writer/apdu"
	"github.com/tkpers/tkpers/writer/internal/sm"
)

// password returns the one that a reference names from the current folder.
func (c *Card) password(ref layout.PIN) (layout.Password, bool) {
	for _, p := range layout.Passwords(c.content.Generation) {
		if p.Ref == ref && (p.Folder == layout.MF || p.Folder == c.folder) {
			return p, true
		}
	}
	return layout.Password{}, false
}

func (c *Card) switchedOff(ref layout.PIN) bool {
	p, _ := c.password(ref)
	return p.Optional && !slices.Contains(c.switchedOn, ref)
}

// withPIN runs a command on the password in its P2.
func (c *Card) withPIN(cmd sm.Command, run func(layout.Password) apdu.Status) reply {
	p, found := c.password(layout.PIN(cmd.P2))
	switch {
	case cmd.P1 != 0:
		return status(apdu.WrongParameters)
	case !found || c.pin.digits == "":
		return status(apdu.KeyNotFound)
	case p.Folder != layout.MF && c.locked():
		return status(apdu.SecurityStatusNotSatisfied)
	}
	before := c.pin
	result := run(p)
	if c.pin != before {
		c.unsaved = true
	}
	if c.pin.tries < before.tries {
		c.security.setVerified(p.Ref, false)
	}
	return status(result)
}

// verify is VERIFY (gemSpec_COS 14.6.6).
func (c *Card) verify(cmd sm.Command) reply {
	return c.withPIN(cmd, func(p layout.Password) apdu.Status {
		result := c.pin.verify(cmd.Data)
		if result == apdu.OK {
			c.security.setVerified(p.Ref, true)
		}
		return result
	})
}

// changePIN is CHANGE REFERENCE DATA (gemSpec_COS 14.6.1). The new value is that of all passwords.
func (c *Card) changePIN(cmd sm.Command) reply {
	return c.withPIN(cmd, func(layout.Password) apdu.Status { return c.pin.change(cmd.Data) })
}

// switchPIN is ENABLE and DISABLE VERIFICATION REQUIREMENT (gemSpec_COS 14.6.2,
// 14.6.3). No rule allows their form without the PIN.
func (c *Card) switchPIN(cmd sm.Command) reply {
	const withoutPIN = 0x01
	if cmd.P1 == withoutPIN {
		return status(apdu.SecurityStatusNotSatisfied)
	}
	return c.withPIN(cmd, func(p layout.Password) apdu.Status {
		if !p.Optional {
			return apdu.SecurityStatusNotSatisfied
		}
		if result := c.pin.verify(cmd.Data); result != apdu.OK {
			return result
		}
		c.switchedOn, c.unsaved = withMember(c.switchedOn, p.Ref, cmd.INS == insEnablePIN), true
		return apdu.OK
	})
}

// getPINStatus is GET PIN STATUS (gemSpec_COS 14.6.4).
func (c *Card) getPINStatus(cmd sm.Command) reply {
	return c.withPIN(cmd, func(p layout.Password) apdu.Status {
		if c.pin.tries > 0 && c.switchedOff(p.Ref) {
			return apdu.PasswordDisabled
		}
		return c.pin.status(slices.Contains(c.security.verified, p.Ref))
	})
}

// withMember returns a set of passwords with or without one.
func withMember[T comparable](set []T, item T, member bool) []T {
	set = slices.DeleteFunc(set, func(other T) bool { return other == item })
	if member {
		set = append(set, item)
	}
	return set
}
