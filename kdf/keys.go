package kdf

import "github.com/tkpers/tkpers/internal/report"

const maxKeySize = 32

// Keys holds some or all of a card's eight keys. The zero value holds none.
type Keys struct {
	values [keyCount][maxKeySize]byte
	held   [keyCount]bool
}

// Get returns the named key, or nil if k does not hold it. The result points into k.
func (k *Keys) Get(name Name) []byte {
	if !k.held[name] {
		return nil
	}
	return k.values[name][:name.Pair().Size()]
}

// Set stores a copy of value as the named key.
func (k *Keys) Set(name Name, value []byte) error {
	if want := name.Pair().Size(); len(value) != want {
		return report.Errorf("%v has %d bytes, not %d", name, want, len(value))
	}
	copy(k.values[name][:], value)
	k.held[name] = true
	return nil
}

// Pair returns both keys of a key object, and whether k holds both.
func (k *Keys) Pair(p Pair) (enc, mac []byte, ok bool) {
	enc, mac = k.Get(p.ENC()), k.Get(p.MAC())
	return enc, mac, enc != nil && mac != nil
}
