package virtual

import (
	"crypto"
	"slices"

	"github.com/tkpers/tkpers/iccsn"
	"github.com/tkpers/tkpers/writer/apdu"
	"github.com/tkpers/tkpers/writer/internal/sm"
)

const (
	// elcRole is elcRoleCheck for the card that checks, and elcRoleAuthentication for the one that signs.
	elcRole = 0x00
	// roleTokenSize is that of a challenge and the checking card's iccsn8.
	roleTokenSize = sm.ChallengeSize + 8

	keyExpired       apdu.Status = 0x6983
	notAuthenticated apdu.Status = 0x63CF
)

// roleDigest is what a role's key signs, without a hash (gemSpec_COS N084.400a, N086.900a).
func roleDigest(token []byte) []byte {
	return slices.Concat(make([]byte, curveSize-len(token)-1), token, []byte{elcRole})
}

// chooseRole chooses an imported key for EXTERNAL AUTHENTICATE.
func (c *Card) chooseRole(ch choice) apdu.Status {
	key, found := c.findPublicKey(string(ch.key))
	switch {
	case !found:
		return apdu.KeyNotFound
	case !key.authenticates() || ch.algorithm != elcRole:
		return apdu.UnsupportedFunction
	}
	c.security.key, c.security.roleKey = nil, key.name
	return apdu.OK
}

// externalAuthenticate is EXTERNAL AUTHENTICATE with elcRoleCheck (gemSpec_COS 14.7.1).
func (c *Card) externalAuthenticate(cmd sm.Command) reply {
	s := &c.security
	key, found := c.findPublicKey(s.roleKey)
	iccsn8 := c.iccsn.Last8()
	switch {
	case cmd.Ne != 0 || len(cmd.Data) != 2*curveSize:
		return status(apdu.WrongLength)
	case s.roleKey == "" || !found || len(s.pending) != sm.ChallengeSize:
		return status(apdu.ConditionsNotSatisfied)
	case key.expired(c.secrets.PointInTime):
		return status(keyExpired)
	case !verifyECDSA(key.point, roleDigest(slices.Concat(s.pending, iccsn8[:])), cmd.Data):
		if s.role.name == key.name {
			s.role = publicKey{} // N084.500
		}
		return status(apdu.AuthenticationFailure)
	}
	s.role = key
	return status(apdu.OK)
}

// getRoleStatus is GET SECURITY STATUS KEY for a list of flags (gemSpec_COS 14.7.3).
func (c *Card) getRoleStatus(cmd sm.Command) reply {
	if cmd.P1 != 0x80 || cmd.P2 != 0 {
		return status(apdu.WrongParameters)
	}
	objects, ok := fields(cmd.Data, tagRights)
	if !ok {
		return status(apdu.WrongData)
	}
	switch asked, ok := parseRights(objects[0].Value); {
	case !ok:
		return status(apdu.WrongData)
	case !c.security.hasRights(asked):
		return status(notAuthenticated)
	}
	return status(apdu.OK)
}

// proveRole answers INTERNAL AUTHENTICATE with elcRoleAuthentication. A card
// does not sign a challenge of its own.
func proveRole(key crypto.Signer, own iccsn.ICCSN, token []byte) reply {
	switch {
	case len(token) != roleTokenSize:
		return status(apdu.WrongLength)
	case [8]byte(token[sm.ChallengeSize:]) == own.Last8():
		return status(apdu.WrongData)
	}
	return signed(signECDSA(key, roleDigest(token)))
}
