package writer

import (
	"cmp"
	"crypto/rand"
	"errors"
	"fmt"
	"strings"

	"github.com/tkpers/tkpers/kdf"
	"github.com/tkpers/tkpers/writer/channel"
)

// Keys gives a card's AES keys. A *[kdf.Keys] is one.
type Keys interface {
	Pair(kdf.Pair) (enc, mac []byte, ok bool)
}

// ErrKeys means that the card accepts none of the given keys of a service.
var ErrKeys = errors.New("the card does not accept the keys")

// Authenticate opens the trusted channel of a service, with AES-128 or AES-256,
// whichever the card holds, and returns the pair that served. It changes
// nothing on the card. The error for keys that do not fit wraps [ErrKeys].
func (s *Session) Authenticate(service kdf.Service, keys Keys) (kdf.Pair, error) {
	s.channel = nil // the first unsecured command ends it
	var refusals []string
	for _, pair := range kdf.Pairs() {
		enc, mac, ok := keys.Pair(pair)
		if pair.Service() != service || !ok {
			continue
		}
		opened, err := channel.Open(s.transport, s.number, pair, enc, mac, rand.Reader)
		switch {
		case err == nil:
			s.channel = opened
			return pair, nil
		case errors.Is(err, channel.ErrWrongKey):
			refusals = append(refusals, pair.String()+" is wrong")
		case errors.Is(err, channel.ErrNoKey):
			refusals = append(refusals, "the card has no "+pair.String())
		default:
			return 0, fmt.Errorf("authenticate with %v: %w", pair, err)
		}
	}
	return 0, fmt.Errorf("%w: %s", ErrKeys, cmp.Or(strings.Join(refusals, ", "), "none was given for the "+service.String()))
}
