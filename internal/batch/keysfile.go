package batch

import (
	"bytes"
	"context"
	"errors"
	"io/fs"
	"os"
	"slices"

	"github.com/tkpers/tkpers/iccsn"
	"github.com/tkpers/tkpers/internal/keys"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/internal/report/option"
	"github.com/tkpers/tkpers/internal/sheet/table"
	"github.com/tkpers/tkpers/kdf"
	"github.com/tkpers/tkpers/layout"
)

// storedKeys reads the keys that the batch's own master keys gave.
func (b *Batch) storedKeys() (keys.Source, error) {
	source, err := b.readKeys(nil)
	if errors.Is(err, fs.ErrNotExist) {
		err = report.Errorf("%s was built with own master keys, so it needs its %s, or %v: %w", b.Dir, KeysFile, option.MasterKeys, err)
	}
	return source, err
}

// CheckKeysFile refuses a keys.csv that is not the batch's own, even if the keys
// can be derived without it. The file may be missing, or another user's.
func (b *Batch) CheckKeysFile(o keys.Options) error {
	if !b.Has(KeysFile) {
		return nil
	}
	_, err := b.readKeys(o.Masters)
	if errors.Is(err, fs.ErrPermission) {
		return nil
	}
	return err
}

// isKeysFile reports whether a key list is the batch's keys.csv.
func (b *Batch) isKeysFile(list *keys.List) bool {
	given, givenErr := os.Stat(list.Path)
	own, ownErr := os.Stat(b.Path(KeysFile))
	return givenErr == nil && ownErr == nil && os.SameFile(given, own)
}

// readKeys checks keys.csv and returns its keys. The master keys are nil unless the user has given them.
func (b *Batch) readKeys(masters *keys.Masters) (keys.Source, error) {
	text, err := b.ReadFile(KeysFile)
	if err != nil {
		return nil, err
	}
	if b.checksums != nil {
		return newBuiltKeys(b.Path(KeysFile), text), nil
	}
	list, err := keys.Load(context.Background(), table.Source{Path: b.Path(KeysFile)})
	if err != nil {
		return nil, err
	}
	return list, b.compareKeys(list, masters)
}

// compareKeys stands in for a checksum. The list must have all keys of each card.
// They must be those that the master keys give, or if these are unknown, not the published ones.
func (b *Batch) compareKeys(list *keys.List, masters *keys.Masters) error {
	known := masters != nil || b.MasterKeys == nil
	deriver, err := masters.Deriver(b.Settings.Variant)
	if err != nil {
		return err
	}
	names := kdf.Names()
	return b.scan(func(l line) error {
		listed, err := list.Keys(l.ICCSN)
		if err != nil || slices.ContainsFunc(names[:], func(name kdf.Name) bool { return listed.Get(name) == nil }) {
			return damaged(list.Path, report.Errorf("it lacks keys of card %v", l.ICCSN))
		}
		if derived := listed == deriver.Derive(l.ICCSN); derived != known {
			return damaged(list.Path, report.Errorf("the keys of card %v are not those of the batch's master keys", l.ICCSN))
		}
		return nil
	})
}

// builtKeys are the lines of a keys.csv that is as it was built, by their first field.
type builtKeys struct {
	path  string
	lines map[string][]byte
}

func newBuiltKeys(path string, text []byte) builtKeys {
	k := builtKeys{path, map[string][]byte{}}
	for line := range bytes.Lines(text) {
		card, values, _ := bytes.Cut(bytes.TrimSpace(line), []byte(","))
		k.lines[string(card)] = values
	}
	return k
}

func (k builtKeys) Tell() report.Message { return (&keys.List{Path: k.path}).Tell() }

func (k builtKeys) Keys(n iccsn.ICCSN) (cardKeys kdf.Keys, err error) {
	values, ok := k.lines[n.String()]
	if !ok {
		return cardKeys, report.Errorf("card %v is %w %v", n, keys.ErrNotListed, k)
	}
	for _, name := range kdf.Names() {
		var digits []byte
		var key layout.Hex
		digits, values, _ = bytes.Cut(values, []byte(","))
		if key.UnmarshalText(digits) != nil || cardKeys.Set(name, key) != nil {
			return kdf.Keys{}, damaged(k.path, report.Errorf("it lacks keys of card %v", n))
		}
	}
	return cardKeys, nil
}
