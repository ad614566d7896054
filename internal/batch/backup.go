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

type backup struct {
	Format int         `json:"format"`
	ICCSN  iccsn.ICCSN `json:"iccsn"`
	State
}

// ErrNoBackup means that a batch has never written a card.
var ErrNoBackup = errors.New("no backup")

func (b *Batch) backupPath(n iccsn.ICCSN) string {
	return b.Path(BackupDir + "/" + n.String() + ".json")
}

// Backup returns what a card held before its first write. The error for a card
// without one wraps [ErrNoBackup].
func (b *Batch) Backup(n iccsn.ICCSN) (State, error) {
	var saved backup
	path := b.backupPath(n)
	err := readVersioned(path, &saved)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		err = fmt.Errorf("%w: this batch has never written card %v", ErrNoBackup, n)
	case err == nil && saved.ICCSN != n:
		err = fmt.Errorf("%s is the backup of another card, %v", path, saved.ICCSN)
	}
	return saved.State, err
}

// SaveBackup stores what a card holds, and syncs it. It never replaces a
// backup. The caller must hold the batch's journal, which keeps other writers out.
func (b *Batch) SaveBackup(n iccsn.ICCSN, held State) error {
	path := b.backupPath(n)
	if _, err := os.Lstat(path); !errors.Is(err, fs.ErrNotExist) {
		return fmt.Errorf("%s: %w", path, fs.ErrExist)
	}
	data, err := json.Marshal(backup{Format, n, held})
	if err != nil {
		return err
	}
	if err := errors.Join(os.MkdirAll(b.Path(BackupDir), durable.Folder), durable.SyncDir(b.Dir)); err != nil {
		return err
	}
	return durable.WriteFile(path, append(data, '\n'), durable.Secret)
}
