package batch

import (
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"

	"github.com/tkpers/tkpers/iccsn"
	"github.com/tkpers/tkpers/internal/durable"
)

// A card's backup is one file. That of a card which came locked is preceded by
// a second, with the lock alone: its files can be read only after the first
// change, and it may be pulled just then.
const (
	wholeBackup = ".json"
	lockBackup  = ".lock.json"
)

type backup struct {
	Format int         `json:"format"`
	ICCSN  iccsn.ICCSN `json:"iccsn"`
	State
}

// ErrNoBackup means that a batch has never written a card.
var ErrNoBackup = errors.New("nothing to restore")

func (b *Batch) backupPath(n iccsn.ICCSN, kind string) string {
	return b.Path(BackupDir + "/" + n.String() + kind)
}

// Backup returns what a card held before its first write. The error for a card
// without one wraps [ErrNoBackup].
func (b *Batch) Backup(n iccsn.ICCSN) (State, error) {
	for _, kind := range []string{wholeBackup, lockBackup} {
		var saved backup
		path := b.backupPath(n, kind)
		err := readVersioned(path, &saved)
		if errors.Is(err, fs.ErrNotExist) {
			continue
		}
		if err == nil && saved.ICCSN != n {
			err = fmt.Errorf("%s is the backup of another card, %v", path, saved.ICCSN)
		}
		return saved.State, err
	}
	return State{}, fmt.Errorf("%w: this batch has never written card %v", ErrNoBackup, n)
}

// HasBackup reports whether the batch has begun to write a card.
func (b *Batch) HasBackup(n iccsn.ICCSN) bool {
	_, err := b.Backup(n)
	return !errors.Is(err, ErrNoBackup)
}

// KeepBackup stores and syncs what a card holds, unless the batch has that
// already: a backup is never replaced. A state without files is the lock alone.
// The caller must hold [Batch.Lock].
func (b *Batch) KeepBackup(n iccsn.ICCSN, held State) error {
	saved, err := b.Backup(n)
	switch {
	case errors.Is(err, ErrNoBackup):
	case err != nil || len(saved.Files) > 0 || len(held.Files) == 0:
		return err
	default:
		held.Locked = saved.Locked
	}
	kind := wholeBackup
	if len(held.Files) == 0 {
		kind = lockBackup
	}
	data, err := json.Marshal(backup{Format, n, held})
	if err != nil {
		return err
	}
	if err := errors.Join(os.MkdirAll(b.Path(BackupDir), durable.Folder), durable.SyncDir(b.Dir)); err != nil {
		return err
	}
	return durable.WriteFile(b.backupPath(n, kind), append(data, '\n'), durable.Secret)
}
