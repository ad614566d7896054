// Package sm holds the codings of the trusted channel that host and card
// share: the tokens of mutual authentication (gemSpec_COS 14.7.1) and secure
// messaging with AES (gemSpec_COS 13).
package sm

import (
	"bytes"
	"crypto/aes"
	"crypto/cipher"
	"crypto/sha1"
	"crypto/sha256"
	"crypto/subtle"
	"errors"
	"hash"
	"slices"

	"github.com/aead/cmac"

	"github.com/tkpers/tkpers/internal/report"
)

const (
	macSize = 8
	padMark = 0x80
)

var errMAC = report.Errorf("the MAC is wrong")

// Keys is a key to encipher with and a key for MACs. It is not safe for
// concurrent use.
type Keys struct {
	size int
	enc  cipher.Block
	mac  hash.Hash
}

// NewKeys takes two AES-128 or two AES-256 keys.
func NewKeys(enc, mac []byte) (Keys, error) {
	if len(enc) != len(mac) || len(enc) != 16 && len(enc) != 32 {
		return Keys{}, report.Errorf("keys of %d and %d bytes are not an AES-128 or AES-256 pair", len(enc), len(mac))
	}
	encBlock, encErr := aes.NewCipher(enc)
	macBlock, macErr := aes.NewCipher(mac)
	if err := errors.Join(encErr, macErr); err != nil {
		return Keys{}, err
	}
	h, err := cmac.New(macBlock)
	return Keys{len(enc), encBlock, h}, err
}

// The purposes of a [KDF].
const (
	ForEnciphering = 1
	ForMAC         = 2
	ForPassword    = 3
)

// KDF derives an AES key of 16 or 32 bytes from a secret (gemSpec_COS 6.2).
func KDF(secret []byte, purpose byte, size int) []byte {
	input := slices.Concat(secret, []byte{0, 0, 0, purpose})
	if size == sha256.Size {
		sum := sha256.Sum256(input)
		return sum[:]
	}
	sum := sha1.Sum(input)
	return sum[:size]
}

// sum is CalculateCMAC_IsoPadding: it pads even a message that fills its blocks.
func (k Keys) sum(parts ...[]byte) []byte {
	k.mac.Reset()
	k.mac.Write(pad(slices.Concat(parts...)))
	return k.mac.Sum(nil)[:macSize]
}

func (k Keys) verify(mac []byte, parts ...[]byte) error {
	if subtle.ConstantTimeCompare(mac, k.sum(parts...)) != 1 {
		return errMAC
	}
	return nil
}

func (k Keys) encrypt(iv, blocks []byte) []byte {
	out := make([]byte, len(blocks))
	cipher.NewCBCEncrypter(k.enc, iv).CryptBlocks(out, blocks)
	return out
}

func (k Keys) decrypt(iv, blocks []byte) []byte {
	out := make([]byte, len(blocks))
	cipher.NewCBCDecrypter(k.enc, iv).CryptBlocks(out, blocks)
	return out
}

// paddedSize is the length of n bytes with their padding, of which there always is some.
func paddedSize(n int) int { return (n/aes.BlockSize + 1) * aes.BlockSize }

func pad(b []byte) []byte {
	out := make([]byte, paddedSize(len(b)))
	out[copy(out, b)] = padMark
	return out
}

func unpad(b []byte) ([]byte, error) {
	data, ok := bytes.CutSuffix(bytes.TrimRight(b, "\x00"), []byte{padMark})
	if !ok || paddedSize(len(data)) != len(b) {
		return nil, report.Errorf("the padding is wrong")
	}
	return data, nil
}
