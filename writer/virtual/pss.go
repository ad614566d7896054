package virtual

import (
	"crypto/rsa"
	"crypto/sha256"
	"crypto/subtle"
	"encoding/binary"
	"io"
	"math/big"
	"slices"
)

// signPSS is RSASSA-PSS with SHA-256 and 32 bytes of salt (RFC 8017 9.1.1), for
// a modulus of whole bytes. A card takes a digest of any length, which
// crypto/rsa does not.
func signPSS(random io.Reader, key *rsa.PrivateKey, digest []byte) ([]byte, error) {
	salt := make([]byte, sha256.Size)
	if _, err := io.ReadFull(random, salt); err != nil {
		return nil, err
	}
	h := sha256.Sum256(slices.Concat(make([]byte, 8), digest, salt))
	block := slices.Concat(make([]byte, key.Size()-len(h)-len(salt)-2), []byte{0x01}, salt)
	for at := 0; at < len(block); at += sha256.Size {
		mask := sha256.Sum256(binary.BigEndian.AppendUint32(h[:], uint32(at/sha256.Size)))
		subtle.XORBytes(block[at:], block[at:], mask[:])
	}
	block[0] &= 0x7F
	m := new(big.Int).SetBytes(slices.Concat(block, h[:], []byte{0xBC}))
	return m.Exp(m, key.D, key.N).FillBytes(make([]byte, key.Size())), nil
}
