// Package kdf derives the AES keys of a test card from its ICCSN, in the three
// variants of gemSpec_TK_FD chapter 4.
//
// The test master keys are published, so anyone can derive these keys. They are
// forbidden on cards that hold a real person's data (gemSpec_TK_FD 4.2).
package kdf

import (
	"crypto/aes"
	"crypto/cipher"
	"crypto/sha256"
	"sync"

	"github.com/tkpers/tkpers/iccsn"
	"github.com/tkpers/tkpers/internal/report"
)

// A Deriver derives keys in one variant. Get one from [New] or [NewWithMasters].
type Deriver struct {
	variant Variant
	masters [keyCount]cipher.Block
}

// New returns a Deriver with the published test master keys. It panics if v is
// none of [Variants].
func New(v Variant) *Deriver {
	d, err := NewWithMasters(v, v.testMaster)
	if err != nil {
		panic("kdf: " + err.Error())
	}
	return d
}

// NewWithMasters returns a Deriver with an issuer's own master keys. It asks
// master for the one from which each key is derived. Those have 32 bytes, except
// that [Atos] and [GDMK128] take 16 for a 128-bit key. No error shows a key.
func NewWithMasters(v Variant, master func(Name) []byte) (*Deriver, error) {
	if int(v) >= len(variantNames) {
		return nil, report.Errorf("unknown %v", v)
	}
	d := &Deriver{variant: v}
	for _, name := range Names() {
		key := master(name)
		if want := v.masterSize(name); len(key) != want {
			return nil, report.Errorf("variant %v derives %v from a master key of %d bytes, not %d", v, name, want, len(key))
		}
		d.masters[name], _ = aes.NewCipher(key) // fails only for a wrong length
	}
	return d, nil
}

// Variant returns the variant in which d derives.
func (d *Deriver) Variant() Variant { return d.variant }

// workspace holds what is passed to a cipher.Block, which cannot live on the stack.
type workspace struct {
	input [maxKeySize]byte
	keys  Keys
}

var workspaces = sync.Pool{New: func() any { return new(workspace) }}

// Derive returns all eight keys of a card. It is safe for concurrent use and
// does not allocate.
func (d *Deriver) Derive(n iccsn.ICCSN) Keys { return d.derive(n, n[:]) }

// DeriveFromText returns the wrong keys of a program that hashes the ICCSN's
// twenty characters in place of its ten bytes, so that this mistake can be
// recognised. [Atos] hashes nothing, and gives the right keys.
func (d *Deriver) DeriveFromText(n iccsn.ICCSN) Keys { return d.derive(n, []byte(n.String())) }

// derive takes the ICCSN also in the form in which it is hashed.
func (d *Deriver) derive(n iccsn.ICCSN, hashed []byte) Keys {
	w := workspaces.Get().(*workspace)
	defer workspaces.Put(w)

	// Every key is the start of 32 bytes of input, enciphered with its master key
	// in ECB mode. The variants differ in the input.
	switch d.variant {
	case Atos:
		w.input = atosInput(n)
	case GD, GDMK128:
		w.input = sha256.Sum256(hashed)
	}
	for name := range Name(keyCount) {
		if d.variant == Gematik {
			w.input = gematikInput(hashed, name)
		}
		master, key := d.masters[name], w.keys.values[name][:]
		master.Encrypt(key, w.input[:])
		if name.Pair().Size() > aes.BlockSize {
			master.Encrypt(key[aes.BlockSize:], w.input[aes.BlockSize:])
		}
		w.keys.held[name] = true
	}
	return w.keys
}

// identifiers holds each key's name in ASCII, its KID (gemSpec_TK_FD 4.2.2).
var identifiers = func() (ids [keyCount]string) {
	for _, name := range Names() {
		ids[name] = name.String()
	}
	return ids
}()

// gematikInput returns SHA-256(ICCSN || KID).
func gematikInput(number []byte, name Name) [maxKeySize]byte {
	message := make([]byte, 0, sha256.BlockSize)
	return sha256.Sum256(append(append(message, number...), identifiers[name]...))
}

// atosInput returns Y and its complement. Y is five zero bytes, the ICCSN and a
// zero byte (EMV Book 2 A1.4.3, option C).
func atosInput(n iccsn.ICCSN) (input [maxKeySize]byte) {
	copy(input[5:], n[:])
	for i := range aes.BlockSize {
		input[aes.BlockSize+i] = ^input[i]
	}
	return input
}
