package kdf

import (
	"crypto/aes"
	"crypto/cipher"
	"fmt"
)

// A CheckValue (KCV) tells keys apart without showing them. It is the first
// three bytes of a block of zeros, enciphered with AES under the key.
type CheckValue [3]byte

// String returns six digits of upper-case hex.
func (c CheckValue) String() string { return fmt.Sprintf("%X", c[:]) }

// CheckValue returns the named key's check value, and whether k holds the key.
func (k *Keys) CheckValue(name Name) (CheckValue, bool) {
	block, err := aes.NewCipher(k.Get(name))
	if err != nil {
		return CheckValue{}, false
	}
	return checkValue(block), true
}

// MasterCheckValue returns the check value of the master key from which d
// derives the named key.
func (d *Deriver) MasterCheckValue(name Name) CheckValue { return checkValue(d.masters[name]) }

func checkValue(key cipher.Block) CheckValue {
	var block [aes.BlockSize]byte
	key.Encrypt(block[:], block[:])
	return CheckValue(block[:])
}
