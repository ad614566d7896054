package writer

import (
	"crypto/rand"
	"errors"
	"slices"

	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/kdf"
	"github.com/tkpers/tkpers/writer/apdu"
	"github.com/tkpers/tkpers/writer/channel"
)

// Keys gives a card's AES keys. A *[kdf.Keys] is one.
type Keys interface {
	Pair(kdf.Pair) (enc, mac []byte, ok bool)
}

// ErrKeys means that the card accepts none of the given keys of a service.
var ErrKeys = report.Errorf("the card does not accept the keys")

// A KeyAnswer is what a card says to one pair of keys.
type KeyAnswer int

// The answers of [Session.TryKey].
const (
	// KeyUnanswered means that the attempt failed before the card judged the keys.
	KeyUnanswered KeyAnswer = iota
	// KeyAccepted means that the card holds these keys.
	KeyAccepted
	// KeyWrong means that the card holds other keys in this key object.
	KeyWrong
	// KeyAbsent means that the card does not have this key object.
	KeyAbsent
	// KeyRefused is any other refusal. A card may keep the object of an unused
	// key, empty or deactivated.
	KeyRefused
)

// TryKey authenticates with one pair of keys. It changes nothing on the card,
// which does not count failed attempts, and leaves the session without a
// channel. The error is nil for [KeyAccepted] only, and wraps the card's
// [apdu.Status] if the card refused.
func (s *Session) TryKey(pair kdf.Pair, enc, mac []byte) (KeyAnswer, error) {
	defer s.endChannel()
	return s.openChannel(pair, enc, mac)
}

func (s *Session) openChannel(pair kdf.Pair, enc, mac []byte) (_ KeyAnswer, err error) {
	s.paced = false // the first command, which is in the clear, ends it
	s.channel, err = channel.Open(s.transport, s.number, pair, enc, mac, rand.Reader)
	switch {
	case err == nil:
		return KeyAccepted, nil
	case errors.Is(err, channel.ErrWrongKey):
		return KeyWrong, err
	case errors.Is(err, channel.ErrNoKey):
		return KeyAbsent, err
	case errors.As(err, new(apdu.Status)):
		return KeyRefused, err
	}
	return KeyUnanswered, err
}

// endChannel forgets the trusted channel and its service.
func (s *Session) endChannel() {
	s.leaveTrustedChannel()
	s.service = 0
}

// leaveTrustedChannel stops using the trusted channel. On the card, the next
// unsecured command ends it. PACE stays open.
func (s *Session) leaveTrustedChannel() {
	if !s.paced {
		s.channel = nil
	}
}

// resumeTrustedChannel opens the service's channel again, if it has been left.
func (s *Session) resumeTrustedChannel() (err error) {
	if s.service != 0 && (s.channel == nil || s.paced) {
		_, err = s.Authenticate(s.service, s.keys)
	}
	return err
}

// Authenticate opens the trusted channel of a service, with AES-128 or AES-256,
// whichever the card holds, and returns the pair that it accepted. It changes
// nothing on the card. The error for keys that do not fit wraps [ErrKeys].
func (s *Session) Authenticate(service kdf.Service, keys Keys) (kdf.Pair, error) {
	s.endChannel()
	var refusals []error
	keysAtFault := false
	for _, pair := range s.pairs() {
		enc, mac, ok := keys.Pair(pair)
		if pair.Service() != service || !ok {
			continue
		}
		answer, err := s.openChannel(pair, enc, mac)
		switch answer {
		case KeyAccepted:
			s.service, s.keys, s.options.KeySize = service, keys, pair.Size()
			return pair, nil
		case KeyUnanswered:
			return 0, err
		case KeyWrong:
			err, keysAtFault = reworded{report.Msg("%v is wrong", pair), err}, true
		case KeyAbsent:
			err, keysAtFault = reworded{report.Msg("the card has no %v", pair), err}, true
		case KeyRefused:
		}
		refusals = append(refusals, err)
	}
	switch {
	case len(refusals) == 0:
		return 0, report.Errorf("%w: none was given for the %v", ErrKeys, service)
	case !keysAtFault:
		return 0, refusals[0]
	}
	return 0, report.Errorf("%w: %w", ErrKeys, report.List(", ", refusals))
}

// KeySize returns the length in bytes of the keys that the card accepted last.
func (s *Session) KeySize() int { return s.options.KeySize }

// pairs returns the key pairs, those of the likelier length first.
func (s *Session) pairs() []kdf.Pair {
	var likely, others []kdf.Pair
	for _, pair := range kdf.Pairs() {
		if pair.Size() == s.options.KeySize {
			likely = append(likely, pair)
		} else {
			others = append(others, pair)
		}
	}
	return slices.Concat(likely, others)
}

// authorise gets a service's right to write, which a plain session has without keys.
func (s *Session) authorise(service kdf.Service, keys Keys) error {
	if s.options.Plain {
		return nil
	}
	_, err := s.Authenticate(service, keys)
	return err
}
