package virtual

import (
	"slices"

	"github.com/tkpers/tkpers/kdf"
	"github.com/tkpers/tkpers/layout"
	"github.com/tkpers/tkpers/writer/internal/sm"
)

// security is what the host has chosen and proved since the last reset.
type security struct {
	channel  *trustedChannel
	verified []layout.PIN
	// imported are the keys of verified CV certificates, by name. A card may keep
	// them over a reset. This one keeps those of roots, though not in its state file.
	imported map[string]publicKey
	// role is the key last authenticated. A card need remember no other.
	role publicKey

	// What MSE SET has chosen. An external authentication has either key or roleKey.
	key                     *kdf.Pair
	roleKey, issuerKey      string
	internalKey, signingKey *chosenKey

	// A challenge serves only the command that follows it (gemSpec_COS
	// N084.910, N104.600): this command's is issued, the last one's pending.
	issued, pending []byte
}

type trustedChannel struct {
	key     kdf.Pair
	session *sm.Session
}

func (s *security) nextCommand() { s.pending, s.issued = s.issued, nil }

func (s *security) setVerified(pin layout.PIN, verified bool) {
	s.verified = withMember(s.verified, pin, verified)
}

// leaveFolder forgets the passwords and keys that do not belong to the MF.
func (s *security) leaveFolder() {
	s.verified = slices.DeleteFunc(s.verified, func(p layout.PIN) bool { return p&layout.Local != 0 })
	s.internalKey, s.signingKey = s.internalKey.ifGlobal(), s.signingKey.ifGlobal()
}

// holds follows gemSpec_COS 10.2.
func (c *Card) holds(need layout.Condition) bool {
	s := &c.security
	return (need.Role == 0 || s.role.has(flagListTI, need.Role)) &&
		(need.PIN == 0 || slices.Contains(s.verified, need.PIN) || c.switchedOff(need.PIN)) &&
		(need.Channel == 0 || s.channel != nil && s.channel.key.Service() == need.Channel)
}

// grants evaluates a rule for a command. A condition that names a channel holds
// only if the command's data, should it have any, came enciphered; secret says
// that such a condition held, so that the response's data must leave so too.
func (c *Card) grants(rule layout.Rule, cmd sm.Command) (granted, secret bool) {
	exposed := len(cmd.Data) > 0 && !cmd.Enciphered
	for _, need := range rule {
		if viaChannel := need.Channel != 0; c.holds(need) && (!viaChannel || !exposed) {
			granted, secret = true, secret || viaChannel
		}
	}
	return granted || c.plain, secret
}
