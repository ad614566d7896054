package cvc

import "crypto/ecdsa"

// A Token is what a role signs to authenticate to a card, and what an HBA gets
// in INTERNAL AUTHENTICATE: the card's challenge and the end of its ICCSN.
type Token [24]byte

// Digest returns the number that ECDSA signs. Nothing is hashed: it is the token
// followed by the algorithm's id, 00 (gemSpec_COS N084.400a, N086.900a).
func (t Token) Digest() (digest [32]byte) {
	copy(digest[len(digest)-len(t)-1:], t[:])
	return digest
}

// Sign returns r and s, as EXTERNAL AUTHENTICATE carries them.
func (t Token) Sign(key *ecdsa.PrivateKey) ([]byte, error) { return Sign(key, t.Digest()) }
