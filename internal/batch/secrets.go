package batch

import (
	"fmt"

	"github.com/tkpers/tkpers/iccsn"
	"github.com/tkpers/tkpers/internal/keysource"
	"github.com/tkpers/tkpers/kdf"
	"github.com/tkpers/tkpers/layout"
)

// KeySource returns the source of the cards' keys under what the user has said.
// It refuses master keys other than those that the batch was built with.
func (b *Batch) KeySource(o keysource.Options) (*keysource.Source, error) {
	if o.List != nil {
		return o.Source(b.Settings.Variant)
	}
	if b.MasterKeys != nil && o.Masters == nil {
		return nil, fmt.Errorf("%s was built with own master keys: give them with --master-keys FILE or %s, or its cards' keys with --keys %s",
			b.Dir, keysource.Variable, b.Path(KeysFile))
	}
	recorded, advice := b.MasterKeys, "give those that it was built with"
	if recorded == nil {
		recorded = keysource.CheckValuesOf(kdf.New(b.Settings.Variant))
		advice = "it has the published ones, so give neither --master-keys nor " + keysource.Variable
	}
	deriver, err := o.Masters.Deriver(b.Settings.Variant)
	if err != nil {
		return nil, err
	}
	if err := recorded.Match(deriver); err != nil {
		return nil, fmt.Errorf("%s was not built with %v (%w): %s", b.Dir, o.Masters, err, advice)
	}
	return o.Source(b.Settings.Variant)
}

// UseKeys makes [Batch.Secrets] follow what the user has said, as [Batch.KeySource]
// does. Call it before the batch is shared.
func (b *Batch) UseKeys(o keysource.Options) (err error) {
	if o.Given() {
		b.keys, err = b.KeySource(o)
	}
	return err
}

// Secrets returns the keys, the PIN and the PUK of one of the batch's cards.
func (b *Batch) Secrets(n iccsn.ICCSN) (layout.Secrets, error) {
	source := b.keys
	if source == nil {
		var err error
		if source, err = b.KeySource(keysource.Options{}); err != nil {
			return layout.Secrets{}, err
		}
	}
	keys, err := source.Keys(n)
	return layout.Secrets{Keys: keys, PIN: layout.TestPIN, PUK: layout.TestPUK}, err
}
