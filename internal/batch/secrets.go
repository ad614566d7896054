package batch

import (
	"context"
	"fmt"
	"slices"

	"github.com/tkpers/tkpers/iccsn"
	"github.com/tkpers/tkpers/internal/keys"
	"github.com/tkpers/tkpers/internal/sheet/table"
	"github.com/tkpers/tkpers/kdf"
	"github.com/tkpers/tkpers/layout"
)

// KeySource returns the source of the cards' keys under what the user has said.
// It refuses master keys other than those that the batch was built with.
func (b *Batch) KeySource(o keys.Options) (*keys.Source, error) {
	if o.List != nil {
		return o.Source(b.Settings.Variant)
	}
	if b.MasterKeys != nil && o.Masters == nil {
		return nil, fmt.Errorf("%s was built with own master keys: give them with --master-keys FILE or %s, or its cards' keys with --keys %s",
			b.Dir, keys.Variable, b.Path(KeysFile))
	}
	recorded, advice := b.MasterKeys, "give those that it was built with"
	if recorded == nil {
		recorded = keys.CheckValuesOf(kdf.New(b.Settings.Variant))
		advice = "it has the published ones, so give neither --master-keys nor " + keys.Variable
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
func (b *Batch) UseKeys(o keys.Options) (err error) {
	if o.Given() {
		b.keys, err = b.KeySource(o)
	}
	return err
}

// Secrets returns the keys, the PIN and the PUK of one of the batch's cards,
// and with certificates its private keys and its trust anchor.
// It needs no master keys: the keys that own ones gave are in keys.csv.
func (b *Batch) Secrets(n iccsn.ICCSN) (layout.Secrets, error) {
	b.keysOnce.Do(func() {
		if b.keys == nil {
			b.keys, b.keysErr = b.ownKeys()
		}
	})
	if b.keysErr != nil {
		return layout.Secrets{}, b.keysErr
	}
	keys, err := b.keys.Keys(n)
	secrets := layout.Secrets{Keys: keys, PIN: layout.TestPIN, PUK: layout.TestPUK}
	if err == nil {
		err = b.addPKI(n, &secrets)
	}
	return secrets, err
}

// ownKeys returns the source of the keys that the batch was built with.
func (b *Batch) ownKeys() (*keys.Source, error) {
	if b.MasterKeys == nil {
		return b.KeySource(keys.Options{})
	}
	path := b.Path(KeysFile)
	list, err := keys.Load(context.Background(), table.Source{Path: path})
	if err != nil {
		return nil, fmt.Errorf("%s was built with own master keys, so it needs its %s, or --master-keys: %w", b.Dir, KeysFile, err)
	}
	return b.KeySource(keys.Options{List: wholeCards{list}, ListPath: path})
}

// wholeCards hides a card that has lost one of its keys.
type wholeCards struct{ list *keys.List }

func (w wholeCards) Keys(n iccsn.ICCSN) (kdf.Keys, bool) {
	keys, _ := w.list.Keys(n)
	names := kdf.Names()
	return keys, !slices.ContainsFunc(names[:], func(name kdf.Name) bool { return keys.Get(name) == nil })
}
