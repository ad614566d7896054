package virtual

import (
	"slices"

	"github.com/tkpers/tkpers/kdf"
	"github.com/tkpers/tkpers/layout"
	"github.com/tkpers/tkpers/writer/internal/sm"
)

// security is what the host has proved since the last reset. Its keys and PINs
// all belong to the MF, so no SELECT clears any of it (gemSpec_COS N048.200).
type security struct {
	key      *kdf.Pair // chosen by MSE SET
	channel  *trustedChannel
	verified []layout.PIN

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
	s.verified = slices.DeleteFunc(s.verified, func(p layout.PIN) bool { return p == pin })
	if verified {
		s.verified = append(s.verified, pin)
	}
}

func (s *security) holds(c layout.Condition) bool {
	return c.Role == 0 &&
		(c.PIN == 0 || slices.Contains(s.verified, c.PIN)) &&
		(c.Channel == 0 || s.channel != nil && s.channel.key.Service() == c.Channel)
}

// grants evaluates a rule for a command. A condition that names a channel holds
// only if the command's data, should it have any, came enciphered; secret says
// that such a condition held, so that the response's data must leave so too.
func (s *security) grants(rule layout.Rule, cmd sm.Command) (granted, secret bool) {
	exposed := len(cmd.Data) > 0 && !cmd.Enciphered
	for _, c := range rule {
		if viaChannel := c.Channel != 0; s.holds(c) && (!viaChannel || !exposed) {
			granted, secret = true, secret || viaChannel
		}
	}
	return granted, secret
}
