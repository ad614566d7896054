package virtual

import (
	"crypto/ecdsa"
	"slices"
	"strings"

	"github.com/tkpers/tkpers/internal/codec/cvc"
	"github.com/tkpers/tkpers/internal/codec/tlv"
	"github.com/tkpers/tkpers/writer/apdu"
	"github.com/tkpers/tkpers/writer/internal/sm"
)

// The data objects of elcSessionkey4SM (gemSpec_COS 14.7.2.2).
const (
	tagStep           = 0x7C
	tagHostName       = 0xC3
	tagEphemeralPoint = 0x85
)

// startSessionKey is the first GENERAL AUTHENTICATE of elcSessionkey4SM
// (gemSpec_COS N085.052): the host names its key, and gets an ephemeral point.
func (c *Card) startSessionKey(cmd sm.Command) reply {
	name := string(valueOf(valueOf(cmd.Data, tagStep), tagHostName))
	host, found := c.findPublicKey(name)
	own, _ := c.privateKeys[c.security.internalKey.Certificate].(*ecdsa.PrivateKey)
	iccsn8 := c.iccsn.Last8()
	switch {
	case cmd.CLA != apdu.ClaChained: // the second step, with no first before it
		return status(apdu.ConditionsNotSatisfied)
	case !cmd.Wildcard():
		return status(apdu.WrongLength)
	case len(name) != holderNameSize:
		return status(apdu.WrongData)
	case strings.HasSuffix(name, string(iccsn8[:])):
		return status(apdu.AuthenticationFailure)
	case !found:
		return status(apdu.KeyNotFound)
	case !host.authenticates():
		return status(apdu.UnsupportedFunction)
	case host.expired(c.secrets.PointInTime):
		return status(keyExpired)
	case own == nil:
		return status(keyInvalid)
	}
	ephemeral, err := cvc.GenerateKey()
	if err != nil {
		return status(noDiagnosis)
	}
	c.security.nextStep = func(cmd sm.Command) reply { return status(c.finishSessionKey(own, ephemeral, host, cmd)) }
	return success(tlv.Encode(tagStep, tlv.Encode(tagEphemeralPoint, cvc.Point(&ephemeral.PublicKey))))
}

// finishSessionKey is the second step (gemSpec_COS N085.054), which the key's
// rule always allows. The host has proved nothing yet. Its rights therefore
// belong to the channel, and end with the first command that lacks the right MAC.
func (c *Card) finishSessionKey(own, ephemeral *ecdsa.PrivateKey, host publicKey, cmd sm.Command) apdu.Status {
	const keySize = 16 // that of brainpoolP256r1 (N031.500)
	hostEphemeral, err := cvc.ParsePoint(valueOf(valueOf(cmd.Data, tagStep), tagEphemeralPoint))
	switch {
	case cmd.CLA == apdu.ClaChained:
		return apdu.ConditionsNotSatisfied
	case cmd.Ne != 0:
		return apdu.WrongLength
	case err != nil:
		return apdu.WrongData
	}
	hostStatic, err := cvc.ParsePoint(host.point)
	if err != nil {
		return noDiagnosis
	}
	session, err := sm.NewSession(slices.Concat(sharedSecret(own, hostEphemeral), sharedSecret(ephemeral, hostStatic)), keySize)
	if err != nil {
		return noDiagnosis
	}
	c.security.role = publicKey{}
	c.security.channel = &trustedChannel{kind: elcChannel, session: session, host: host}
	return apdu.OK
}

// hasRights reports whether the authenticated role has the flags, or the host
// that has agreed on the channel's keys.
func (s *security) hasRights(asked rights) bool {
	if s.channel.is(elcChannel) && s.channel.host.has(asked.list, asked.flags) {
		return true
	}
	return s.role.name != "" && s.role.has(asked.list, asked.flags)
}
