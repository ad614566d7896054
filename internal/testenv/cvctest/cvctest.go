// Package cvctest does with CV certificates what a card does, for the tests of those who issue them.
package cvctest

import (
	"time"

	"github.com/tkpers/tkpers/internal/codec/cvc"
)

// NewToken returns the token for a challenge of the card with this ICCSN, in BCD.
func NewToken(challenge [16]byte, iccsn [10]byte) cvc.Token {
	return cvc.Token(append(challenge[:], iccsn[2:]...))
}

// VerifyChain imports the certificates one after the other, the one that anchor
// signed first, and returns the last one's key with its effective flags.
func VerifyChain(anchor cvc.Key, today time.Time, chain ...*cvc.Certificate) (key cvc.Key, err error) {
	key = anchor
	for _, c := range chain {
		if key, err = c.Import(key, today); err != nil {
			return cvc.Key{}, err
		}
	}
	return key, nil
}
