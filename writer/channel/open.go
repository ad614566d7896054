// Package channel is the host's side of the trusted channel to a health card:
// mutual authentication with a pair of AES keys, then secure messaging
// (gemSpec_COS 14.7.1 and 13).
package channel

import (
	"io"
	"slices"

	"github.com/tkpers/tkpers/iccsn"
	"github.com/tkpers/tkpers/internal/codec/tlv"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/kdf"
	"github.com/tkpers/tkpers/layout"
	"github.com/tkpers/tkpers/writer/apdu"
	"github.com/tkpers/tkpers/writer/internal/sm"
)

// What the errors of [Open] wrap when the keys are at fault.
var (
	ErrNoKey    = report.Errorf("the card does not hold this key")
	ErrWrongKey = report.Errorf("the card holds other keys")
)

// Open authenticates host and card to each other under the card's key object
// pair, whose keys are enc and mac. It ends any channel that was open, and
// leaves the card's selection as it is. Pass crypto/rand.Reader as random.
//
// If the card refuses, the error wraps its [apdu.Status], and also [ErrNoKey]
// or [ErrWrongKey] where that is the cause. Cards do not count failed attempts.
func Open(t apdu.Transport, card iccsn.ICCSN, pair kdf.Pair, enc, mac []byte, random io.Reader) (*Channel, error) {
	if len(enc) != pair.Size() || len(mac) != pair.Size() {
		return nil, report.Errorf("%v needs two keys of %d bytes, not of %d and %d", pair, pair.Size(), len(enc), len(mac))
	}
	keys, err := sm.NewKeys(enc, mac)
	if err != nil {
		return nil, err
	}
	own, err := newToken(card, random)
	if err != nil {
		return nil, err
	}
	session, err := authenticate(t, layout.KeyRef(pair), keys, own)
	if err != nil {
		return nil, report.Errorf("authenticating with %v: %w", pair, err)
	}
	return &Channel{transport: t, session: session}, nil
}

// newToken returns the host's token, all but the card's challenge.
func newToken(card iccsn.ICCSN, random io.Reader) (sm.Token, error) {
	// The host may go by any number but the card's (gemSpec_COS N084.410).
	own := sm.Token{From: sm.Party{ICCSN8: [8]byte{7: 1}}, To: sm.Party{ICCSN8: card.Last8()}}
	if own.From.ICCSN8 == own.To.ICCSN8 {
		own.From.ICCSN8[7]++
	}
	for _, field := range [][]byte{own.From.Challenge[:], own.KD[:]} {
		if _, err := io.ReadFull(random, field); err != nil {
			return own, report.Errorf("reading random bytes: %w", err)
		}
	}
	return own, nil
}

func authenticate(t apdu.Transport, keyRef byte, keys sm.Keys, own sm.Token) (*sm.Session, error) {
	choice := slices.Concat(tlv.Encode(sm.TagKey, []byte{keyRef}), tlv.Encode(sm.TagAlgorithm, []byte{sm.AESSessionKeyToSM}))
	set := apdu.Command{INS: apdu.InsManageSecurity, P1: sm.SetExternal, P2: sm.TemplateAuth, Data: choice}
	if _, err := step(t, "MSE SET", set); err != nil {
		return nil, err
	}
	challenge, err := step(t, "GET CHALLENGE", apdu.GetChallenge(sm.ChallengeSize))
	if err != nil {
		return nil, err
	}
	if len(challenge) != sm.ChallengeSize {
		return nil, report.Errorf("the card's challenge has %d bytes, not %d", len(challenge), sm.ChallengeSize)
	}
	copy(own.To.Challenge[:], challenge)

	mutual := apdu.Command{INS: apdu.InsAuthenticate, Data: keys.Seal(own), Ne: apdu.WildcardShort}
	sealed, err := step(t, "MUTUAL AUTHENTICATE", mutual)
	if err != nil {
		return nil, err
	}
	answer, err := keys.Unseal(sealed)
	if err != nil {
		return nil, report.Errorf("%w: in its answer, %w", ErrWrongKey, err)
	}
	if answer.From != own.To || answer.To != own.From {
		return nil, report.Errorf("%w: its answer belongs to another authentication", ErrWrongKey)
	}
	return keys.Agree(own, answer)
}

// step sends one command of the authentication. A card may miss the key as
// late as in the last one (gemSpec_COS N104.300 a.2).
func step(t apdu.Transport, name string, c apdu.Command) ([]byte, error) {
	r, err := apdu.Exchange(t, c)
	switch {
	case err != nil:
		return nil, report.Errorf("%s: %w", name, err)
	case r.Status == apdu.OK:
		return r.Data, nil
	case r.Status == apdu.KeyNotFound:
		return nil, report.Errorf("%w: %s gave %w", ErrNoKey, name, r.Status)
	case r.Status == apdu.AuthenticationFailure:
		return nil, report.Errorf("%w: %s gave %w", ErrWrongKey, name, r.Status)
	}
	return nil, report.Errorf("%s gave %w", name, r.Status)
}
