package writer

import (
	"cmp"
	"crypto/rand"
	"errors"
	"slices"
	"strings"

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

// Authenticate opens the trusted channel of a service, with AES-128 or AES-256,
// whichever the card holds, and returns the pair that served. It changes
// nothing on the card. The error for keys that do not fit wraps [ErrKeys].
func (s *Session) Authenticate(service kdf.Service, keys Keys) (kdf.Pair, error) {
	s.channel, s.service = nil, 0 // the first unsecured command ends it
	var refusals []string
	var unexplained []error
	for _, pair := range s.pairs() {
		enc, mac, ok := keys.Pair(pair)
		if pair.Service() != service || !ok {
			continue
		}
		opened, err := channel.Open(s.transport, s.number, pair, enc, mac, rand.Reader)
		switch {
		case err == nil:
			s.channel, s.service, s.keys, s.options.KeySize = opened, service, keys, pair.Size()
			return pair, nil
		case errors.Is(err, channel.ErrWrongKey):
			refusals = append(refusals, pair.String()+" is wrong")
		case errors.Is(err, channel.ErrNoKey):
			refusals = append(refusals, "the card has no "+pair.String())
		case errors.As(err, new(apdu.Status)):
			// A card may keep the object of an unused key, empty or deactivated.
			refusals, unexplained = append(refusals, err.Error()), append(unexplained, err)
		default:
			return 0, err
		}
	}
	if len(unexplained) > 0 && len(unexplained) == len(refusals) {
		return 0, unexplained[0]
	}
	return 0, report.Errorf("%w: %s", ErrKeys, cmp.Or(strings.Join(refusals, ", "), "none was given for the "+service.String()))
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
