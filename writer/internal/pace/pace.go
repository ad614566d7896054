// Package pace is the key agreement that opens a health card with its card
// access number, for host and card: PACE in version 2 with ECDH on
// brainpoolP256r1, generic mapping and AES-128 (gemSpec_COS 14.7.2.1, 15.4.2).
//
// Its arithmetic does not run in constant time. It is meant for test cards.
//
//nolint:staticcheck // crypto/ecdh, which replaces these calls, has neither brainpool curves nor another generator
package pace

import (
	"bytes"
	"crypto/aes"
	"crypto/subtle"
	"io"
	"math/big"

	"github.com/ProtonMail/go-crypto/brainpool"
	"github.com/aead/cmac"

	"github.com/tkpers/tkpers/internal/codec/cvc"
	"github.com/tkpers/tkpers/internal/codec/tlv"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/writer/internal/sm"
)

const (
	keySize    = 16
	nonceSize  = aes.BlockSize
	numberSize = 32
	tokenSize  = 8
)

// Why either side ends the protocol.
var (
	// ErrToken is how a wrong password shows, which is not before the last step.
	ErrToken = report.Errorf("the authentication token is wrong")
	// ErrOrder is a message that belongs to another step.
	ErrOrder = report.Errorf("the message belongs to another step")
	// ErrData is a message that is malformed, or has a point that cannot be used.
	ErrData = report.Errorf("the message is faulty")
)

// KDF derives an AES-128 key for a purpose (gemSpec_COS N001.530).
func KDF(secret []byte, purpose byte) []byte { return sm.KDF(secret, purpose, keySize) }

// A Password is the key that hides the card's nonce.
type Password [keySize]byte

// FromCAN returns the password of a card access number, whose digits count as ASCII.
func FromCAN(digits string) Password { return Password(KDF([]byte(digits), sm.ForPassword)) }

func (p Password) encipher(nonce [nonceSize]byte) []byte {
	block, _ := aes.NewCipher(p[:]) // the type has a key's size
	block.Encrypt(nonce[:], nonce[:])
	return nonce[:]
}

func (p Password) decipher(cryptogram [nonceSize]byte) [nonceSize]byte {
	block, _ := aes.NewCipher(p[:])
	block.Decrypt(cryptogram[:], cryptogram[:])
	return cryptogram
}

// A party is the arithmetic of one run, which is the same on both sides. It
// exchanges points twice: to map the generator, and then to agree on the secret.
type party struct {
	random     io.Reader
	nonce      [nonceSize]byte
	x, y       *big.Int // the generator
	private    []byte
	own, other []byte // the points of the latest exchange
	secret     []byte
}

func newParty(nonce [nonceSize]byte, random io.Reader) *party {
	curve := brainpool.P256r1().Params()
	return &party{random: random, nonce: nonce, x: curve.Gx, y: curve.Gy}
}

// draw makes a new key pair on the current generator, and returns its point.
func (p *party) draw() ([]byte, error) {
	curve := brainpool.P256r1()
	p.private = make([]byte, numberSize)
	for d := new(big.Int); d.Sign() == 0 || d.Cmp(curve.Params().N) >= 0; d.SetBytes(p.private) {
		if _, err := io.ReadFull(p.random, p.private); err != nil {
			return nil, report.Errorf("reading random bytes: %w", err)
		}
	}
	x, y := curve.ScalarMult(p.x, p.y, p.private)
	p.own = append(append([]byte{0x04}, padded(x)...), padded(y)...)
	return p.own, nil
}

func padded(n *big.Int) []byte { return n.FillBytes(make([]byte, numberSize)) }

// share multiplies the other side's point by the private key. The curve's order
// is prime, so the product of a point on it is never the point at infinity.
func (p *party) share(point []byte) (x, y *big.Int, err error) {
	other, err := cvc.ParsePoint(point)
	if err != nil {
		return nil, nil, report.Errorf("%w: %w", ErrData, err)
	}
	if bytes.Equal(point, p.own) {
		return nil, nil, report.Errorf("%w: both sides have the same key", ErrData)
	}
	p.other = bytes.Clone(point)
	x, y = other.ScalarMult(other.X, other.Y, p.private)
	return x, y, nil
}

// mapGenerator moves the generator to the nonce's multiple of it, plus the shared point.
func (p *party) mapGenerator(point []byte) error {
	sharedX, sharedY, err := p.share(point)
	if err != nil {
		return err
	}
	curve := brainpool.P256r1()
	x, y := curve.ScalarBaseMult(p.nonce[:])
	p.x, p.y = curve.Add(x, y, sharedX, sharedY)
	if !curve.IsOnCurve(p.x, p.y) {
		return report.Errorf("%w: the mapped generator is the point at infinity", ErrData)
	}
	return nil
}

// agree computes the secret, which keeps its leading zeros.
func (p *party) agree(point []byte) error {
	x, _, err := p.share(point)
	if err == nil {
		p.secret = padded(x)
	}
	return err
}

// token is the MAC over a point. Unlike those of secure messaging, it has no ISO padding.
func (p *party) token(point []byte) []byte {
	const tagPublicKey, tagOID, tagPoint = 0x7F49, 0x06, 0x86
	block, _ := aes.NewCipher(KDF(p.secret, sm.ForMAC))
	input := tlv.Encode(tagPublicKey, tlv.Encode(tagOID, []byte(protocol)), tlv.Encode(tagPoint, point))
	mac, _ := cmac.Sum(input, block, tokenSize) // AES and this size are always accepted
	return mac
}

// ownToken proves the secret to the other side.
func (p *party) ownToken() []byte { return p.token(p.other) }

// confirm checks the other side's token, and only then gives the session.
func (p *party) confirm(token []byte) (*sm.Session, error) {
	if len(token) != tokenSize {
		return nil, report.Errorf("%w: the token has %d bytes, not %d", ErrData, len(token), tokenSize)
	}
	if subtle.ConstantTimeCompare(token, p.token(p.own)) != 1 {
		return nil, ErrToken
	}
	return sm.NewSession(p.secret, keySize)
}
