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
	canChosen               bool
	decipherKey             *chosenKey

	// A challenge serves only the command that follows it (gemSpec_COS
	// N084.910, N104.600): this command's is issued, the last one's pending.
	issued, pending []byte
	// So it is with the steps of GENERAL AUTHENTICATE: this command leaves nextStep, and the last one has left dueStep.
	nextStep, dueStep func(sm.Command) reply
}

// A channelKind says which authentication has agreed on a channel's keys.
type channelKind int

const (
	aesChannel  channelKind = iota // MUTUAL AUTHENTICATE with a pair of AES keys
	paceChannel                    // PACE with SK.CAN
	elcChannel                     // GENERAL AUTHENTICATE with the card's CV key
)

type trustedChannel struct {
	kind    channelKind
	key     kdf.Pair // of an aesChannel
	session *sm.Session
	host    publicKey // of an elcChannel
}

// is reports whether there is a channel, and of this kind.
func (t *trustedChannel) is(kind channelKind) bool { return t != nil && t.kind == kind }

func (s *security) nextCommand() {
	s.pending, s.issued = s.issued, nil
	s.dueStep, s.nextStep = s.nextStep, nil
}

func (s *security) setVerified(pin layout.PIN, verified bool) {
	s.verified = withMember(s.verified, pin, verified)
}

// leaveFolder forgets the passwords and keys that do not belong to the MF.
func (s *security) leaveFolder() {
	s.verified = slices.DeleteFunc(s.verified, func(p layout.PIN) bool { return p&layout.Local != 0 })
	s.internalKey, s.signingKey = s.internalKey.ifGlobal(), s.signingKey.ifGlobal()
	s.decipherKey = s.decipherKey.ifGlobal()
}

// holds follows gemSpec_COS 10.2.
func (c *Card) holds(need layout.Condition) bool {
	s := &c.security
	return (need.Role == 0 || s.hasRights(rights{flagListTI, need.Role})) &&
		(need.PIN == 0 || slices.Contains(s.verified, need.PIN) || c.switchedOff(need.PIN)) &&
		(!need.PACE || s.channel.is(paceChannel)) &&
		(need.Channel == 0 || s.channel.is(aesChannel) && s.channel.key.Service() == need.Channel)
}

// grants evaluates a rule of the contact interface for a command, in the form
// that it has on the card's interface.
func (c *Card) grants(rule layout.Rule, cmd sm.Command) (granted, secret bool) {
	if c.contactless {
		rule = rule.Contactless()
	}
	return c.meets(rule, cmd)
}

// meets evaluates a rule as it stands. A condition that names a channel or PACE
// holds only if the command's data, should it have any, came enciphered; secret
// says that such a condition held, so that the response's data must leave so too.
func (c *Card) meets(rule layout.Rule, cmd sm.Command) (granted, secret bool) {
	exposed := len(cmd.Data) > 0 && !cmd.Enciphered
	for _, need := range rule {
		if viaChannel := need.Channel != 0 || need.PACE; c.holds(need) && (!viaChannel || !exposed) {
			granted, secret = true, secret || viaChannel
		}
	}
	return granted || c.plain, secret
}

// folderGrants evaluates the rules of the current folder for a command.
func (c *Card) folderGrants(cmd sm.Command) (granted, secret bool) {
	rules := c.folder.Rules(c.content.Generation)
	if c.locked() {
		rules = c.folder.DeactivatedRules(c.content.Generation)
	}
	if c.contactless {
		rules = rules.Contactless()
	}
	return c.meets(rules.For(cmd.CLA, cmd.INS, cmd.P1, cmd.P2), cmd)
}

// fileGrants evaluates the rules of the current file for a command. A file in a
// deactivated folder has none (gemSpec_COS N020.600).
func (c *Card) fileGrants(cmd sm.Command) (granted, secret bool) {
	if c.locked() {
		return false, false
	}
	rules := c.file.Rules
	if c.contactless {
		rules = c.file.ContactlessRules()
	}
	return c.meets(rules.For(cmd.CLA, cmd.INS, cmd.P1, cmd.P2), cmd)
}
