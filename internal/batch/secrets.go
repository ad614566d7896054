package batch

import (
	"context"
	"sync"

	"github.com/tkpers/tkpers/iccsn"
	"github.com/tkpers/tkpers/internal/keys"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/internal/report/option"
	"github.com/tkpers/tkpers/internal/sheet/table"
	"github.com/tkpers/tkpers/kdf"
	"github.com/tkpers/tkpers/layout"
)

// KeySource returns the source of the cards' keys under what the user has said.
// It refuses master keys other than those that the batch was built with.
func (b *Batch) KeySource(o keys.Options) (keys.Source, error) {
	if o.List != nil {
		return o.Source(b.Settings.Variant)
	}
	if b.MasterKeys != nil && o.Masters == nil {
		return nil, report.Errorf("%s was built with own master keys: give them with --master-keys FILE or %s, or its cards' keys with --keys %s",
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
		return nil, report.Errorf("%s was not built with %v (%w): %s", b.Dir, o.Masters, err, advice)
	}
	return o.Source(b.Settings.Variant)
}

// A Keyring gives the secrets of a batch's cards. It is a [keys.Source].
type Keyring struct {
	Batch  *Batch
	source func() (keys.Source, error)
}

// Keyring follows what the user has said about keys, as [Batch.KeySource] does.
// If that is nothing, it has the keys that the batch was built with, and needs no
// master keys: the keys that own ones gave are in keys.csv, which it reads at first use.
func (b *Batch) Keyring(o keys.Options) (*Keyring, error) {
	if !o.Given() {
		return &Keyring{b, sync.OnceValues(b.ownKeys)}, nil
	}
	source, err := b.KeySource(o)
	if err != nil {
		return nil, err
	}
	return &Keyring{b, func() (keys.Source, error) { return source, nil }}, nil
}

// Keys returns a card's AES keys.
func (k *Keyring) Keys(n iccsn.ICCSN) (kdf.Keys, error) {
	source, err := k.source()
	if err != nil {
		return kdf.Keys{}, err
	}
	return source.Keys(n)
}

// Tell says where the keys come from.
func (k *Keyring) Tell() report.Message {
	if source, err := k.source(); err == nil {
		return source.Tell()
	}
	return report.Msg("the keys of %s", k.Batch.Dir)
}

// Secrets returns the keys, the PIN and the PUK of a card, and with
// certificates also its private keys and its trust anchor.
func (k *Keyring) Secrets(n iccsn.ICCSN) (layout.Secrets, error) {
	cardKeys, err := k.Keys(n)
	secrets := layout.Secrets{Keys: cardKeys, PIN: layout.TestPIN, PUK: layout.TestPUK}
	if err == nil {
		err = k.Batch.addPKI(n, &secrets)
	}
	return secrets, err
}

// ownKeys returns the source of the keys that the batch was built with.
func (b *Batch) ownKeys() (keys.Source, error) {
	if b.MasterKeys == nil {
		return b.KeySource(keys.Options{})
	}
	list, err := keys.Load(context.Background(), table.Source{Path: b.Path(KeysFile)})
	if err != nil {
		return nil, report.Errorf("%s was built with own master keys, so it needs its %s, or %v: %w", b.Dir, KeysFile, option.MasterKeys, err)
	}
	return allEightKeys{list}, nil
}

// allEightKeys is a list in which a card that has lost one of its keys counts as missing.
type allEightKeys struct{ *keys.List }

func (l allEightKeys) Keys(n iccsn.ICCSN) (kdf.Keys, error) {
	cardKeys, err := l.List.Keys(n)
	for _, name := range kdf.Names() {
		if err == nil && cardKeys.Get(name) == nil {
			err = report.Errorf("card %v is %w %v", n, keys.ErrNotListed, l)
		}
	}
	return cardKeys, err
}
