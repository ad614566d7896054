package virtual

import (
	"io"

	"github.com/tkpers/tkpers/layout"
	"github.com/tkpers/tkpers/writer/apdu"
	"github.com/tkpers/tkpers/writer/internal/sm"
)

// noDiagnosis is the status of a card whose random generator fails (ISO 7816-4).
const noDiagnosis apdu.Status = 0x6F00

// getChallenge is GET CHALLENGE (gemSpec_COS 14.9.4). Eight bytes are those of
// DES and RSA, and serve no authentication with AES.
func (c *Card) getChallenge(cmd sm.Command) reply {
	switch {
	case cmd.P1 != 0 || cmd.P2 != 0:
		return status(apdu.WrongParameters)
	case cmd.Ne != sm.ChallengeSize && cmd.Ne != 8:
		return status(apdu.WrongLength)
	}
	challenge := make([]byte, cmd.Ne)
	if _, err := io.ReadFull(c.random, challenge); err != nil {
		return status(noDiagnosis)
	}
	c.security.issued = challenge
	return success(challenge)
}

// getRandom is GET RANDOM (gemSpec_COS 14.9.5), which came with G2.1.
func (c *Card) getRandom(cmd sm.Command) reply {
	granted, secret := c.folderGrants(cmd)
	switch {
	case c.content.Generation < layout.G21:
		return status(apdu.InstructionNotSupported)
	case cmd.P1 != 0 || cmd.P2 != 0:
		return status(apdu.WrongParameters)
	case cmd.Ne > apdu.WildcardShort:
		return status(apdu.WrongLength)
	case !granted:
		return status(apdu.SecurityStatusNotSatisfied)
	}
	r := success(make([]byte, cmd.Ne))
	if _, err := io.ReadFull(c.random, r.Data); err != nil {
		return status(noDiagnosis)
	}
	r.secret = secret
	return r
}

// authenticate is EXTERNAL or MUTUAL AUTHENTICATE, as the chosen key decides.
func (c *Card) authenticate(cmd sm.Command) reply {
	switch s := &c.security; {
	case cmd.P1 != 0 || cmd.P2 != 0:
		return status(apdu.WrongParameters)
	case s.roleKey != "" || s.key == nil && cmd.Ne == 0:
		return c.externalAuthenticate(cmd)
	}
	return c.mutualAuthenticate(cmd)
}

// generalAuthenticate is GENERAL AUTHENTICATE. It goes on with the protocol of
// the command before, or begins that of the chosen key (gemSpec_COS N085.051).
func (c *Card) generalAuthenticate(cmd sm.Command) reply {
	switch s := &c.security; {
	case cmd.P1 != 0 || cmd.P2 != 0:
		return status(apdu.WrongParameters)
	case s.dueStep != nil:
		return s.dueStep(cmd)
	case s.canChosen:
		return c.startPACE(cmd)
	case s.internalKey != nil && s.internalKey.algorithm == layout.ELCSessionKey4SM:
		return c.startSessionKey(cmd)
	}
	return status(apdu.ConditionsNotSatisfied)
}

// mutualAuthenticate is MUTUAL AUTHENTICATE (gemSpec_COS 14.7.1).
func (c *Card) mutualAuthenticate(cmd sm.Command) reply {
	s := &c.security
	switch {
	case len(cmd.Data) != sm.SealedSize || !cmd.Wildcard():
		return status(apdu.WrongLength)
	case s.key == nil || len(s.pending) != sm.ChallengeSize:
		return status(apdu.ConditionsNotSatisfied)
	}
	enc, mac, _ := c.secrets.Keys.Pair(*s.key)
	keys, err := sm.NewKeys(enc, mac)
	if err != nil {
		return status(noDiagnosis)
	}
	self := sm.Party{Challenge: [sm.ChallengeSize]byte(s.pending), ICCSN8: c.iccsn.Last8()}
	host, err := keys.Unseal(cmd.Data)
	if err != nil || host.To != self || host.From.ICCSN8 == self.ICCSN8 {
		if s.channel.is(aesChannel) && s.channel.key == *s.key {
			s.channel = nil // N084.500
		}
		return status(apdu.AuthenticationFailure)
	}
	return c.openChannel(keys, host)
}

// openChannel answers a host that has proved itself.
func (c *Card) openChannel(keys sm.Keys, host sm.Token) reply {
	own := sm.Token{From: host.To, To: host.From}
	if _, err := io.ReadFull(c.random, own.KD[:]); err != nil {
		return status(noDiagnosis)
	}
	session, err := keys.Agree(host, own)
	if err != nil {
		return status(noDiagnosis)
	}
	c.security.channel = &trustedChannel{kind: aesChannel, key: *c.security.key, session: session}
	return success(keys.Seal(own))
}
