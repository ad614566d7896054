package batch

import (
	"errors"
	"io/fs"
	"sync"

	"github.com/tkpers/tkpers/iccsn"
	"github.com/tkpers/tkpers/internal/keys"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/kdf"
	"github.com/tkpers/tkpers/layout"
)

// Advice on master keys that do not fit a batch.
const (
	GiveMasters   = "give them, or its cards' keys in %s as the key list"
	GiveNoMasters = "it has the published ones, so give no master keys"
)

// A Keyring gives the secrets of a batch's cards. It is a [keys.Source].
type Keyring struct {
	Batch  *Batch
	source func() (keys.Source, error)
}

// Keyring follows what the user has said about keys. It refuses master keys other
// than those that the batch was built with. If the user has said nothing about a
// batch with own master keys, it reads the cards' keys from keys.csv at first use.
// That file is checked also if the user names it as the key list.
func (b *Batch) Keyring(o keys.Options) (*Keyring, error) {
	if !o.Given() && b.MasterKeys != nil {
		return &Keyring{b, sync.OnceValues(b.storedKeys)}, nil
	}
	if err := b.CheckKeys(o); err != nil {
		return nil, err
	}
	if o.List != nil && b.isKeysFile(o.List) {
		if err := b.CheckKeysFile(o); err != nil {
			return nil, err
		}
	}
	source, err := o.Source(b.Settings.Variant)
	if err != nil {
		return nil, err
	}
	return &Keyring{b, func() (keys.Source, error) { return source, nil }}, nil
}

// CheckKeys demands a key list, or the master keys that the batch was built with.
// Unlike [Batch.Keyring], it does not fall back on keys.csv.
func (b *Batch) CheckKeys(o keys.Options) error {
	switch {
	case o.List != nil, b.MasterKeys == nil && o.Masters == nil:
		return nil
	case o.Masters == nil:
		return report.Msg("%s was built with own master keys", b.Dir).Advise(GiveMasters, b.Path(KeysFile))
	}
	deriver, err := o.Masters.Deriver(b.Settings.Variant)
	if err != nil {
		return err
	}
	recorded, advice := b.MasterKeys, report.Phrase("give those that it was built with")
	if recorded == nil {
		recorded, advice = keys.CheckValuesOf(kdf.New(b.Settings.Variant)), GiveNoMasters
	}
	if err := recorded.Match(deriver); err != nil {
		return report.Msg("%s was not built with %v (%w)", b.Dir, o.Masters, err).Advise("%v", advice)
	}
	return nil
}

// CheckDamage refuses at once a keys.csv from which the keys would come, if it is
// damaged or another user's, so that no card gets the blame for it.
func (k *Keyring) CheckDamage() error {
	if _, err := k.source(); errors.Is(err, ErrDamaged) || errors.Is(err, fs.ErrPermission) {
		return err
	}
	return nil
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
