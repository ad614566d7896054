package batch

import (
	"github.com/tkpers/tkpers/iccsn"
	"github.com/tkpers/tkpers/kdf"
	"github.com/tkpers/tkpers/layout"
)

// Secrets returns the keys, the PIN and the PUK of one of the batch's cards.
func (b *Batch) Secrets(n iccsn.ICCSN) layout.Secrets {
	return layout.Secrets{Keys: kdf.New(b.Settings.Variant).Derive(n), PIN: layout.TestPIN, PUK: layout.TestPUK}
}
