package batch

import (
	"errors"
	"io/fs"
	"maps"
	"os"

	"github.com/tkpers/tkpers/iccsn"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/internal/sys/durable"
	"github.com/tkpers/tkpers/layout"
)

// A card's backup is one file. That of a card which came locked is preceded by
// a second, with the lock alone: its files can be read only after the first
// change, and it may be pulled just then. DF.NFD and DF.DPE each have one more,
// since the run that first has the role may be a later one.
const (
	wholeBackup = ".json"
	lockBackup  = ".lock.json"
)

type backup struct {
	Format int `json:"format"`
	// Batch is the ID of the batch.
	Batch string      `json:"batch,omitempty"`
	ICCSN iccsn.ICCSN `json:"iccsn"`
	State
}

// ErrNoBackup means that a batch has never written a card.
var ErrNoBackup = report.Errorf("nothing to restore")

func folderBackup(f layout.Folder) string { return "." + f.String() + wholeBackup }

func (b *Batch) backupPath(n iccsn.ICCSN, kind string) string {
	return b.Path(BackupDir + "/" + n.String() + kind)
}

func (b *Batch) readBackup(n iccsn.ICCSN, kind string) (State, error) {
	var saved backup
	path := b.backupPath(n, kind)
	err := readDocument(path, backupFormat, &saved)
	switch {
	case errors.Is(err, fs.ErrPermission):
		err = report.Msg("the backup is closed to this user: %w", err).Advise("let the owner do this, or ask for the right to read the file")
	case err != nil:
	case saved.Batch != b.ID:
		err = report.Msg("%s is a backup from another batch", path).Advise("move it back there")
	case saved.ICCSN != n:
		err = report.Errorf("%s is the backup of another card, %v", path, saved.ICCSN)
	}
	return saved.State, err
}

// Backup returns the lock and the VSD that a card had before its first write.
// The error for a card without one wraps [ErrNoBackup].
func (b *Batch) Backup(n iccsn.ICCSN) (State, error) {
	for _, kind := range []string{wholeBackup, lockBackup} {
		if saved, err := b.readBackup(n, kind); !errors.Is(err, fs.ErrNotExist) {
			return saved, err
		}
	}
	return State{}, report.Errorf("%w: this batch has never written card %v", ErrNoBackup, n)
}

// FullBackup is [Batch.Backup] with the NFD and DPE that have been saved.
func (b *Batch) FullBackup(n iccsn.ICCSN) (State, error) {
	state, err := b.Backup(n)
	if err != nil || len(state.Files) == 0 {
		return state, err
	}
	for _, f := range []layout.Folder{layout.DFNFD, layout.DFDPE} {
		saved, err := b.readBackup(n, folderBackup(f))
		if err != nil && !errors.Is(err, fs.ErrNotExist) {
			return state, err
		}
		maps.Copy(state.Files, saved.Files)
	}
	return state, nil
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
	return b.writeBackup(n, kind, held)
}

// KeepFolderBackup is [Batch.KeepBackup] for DF.NFD or DF.DPE. Corrupt bytes are
// saved as the card gave them.
func (b *Batch) KeepFolderBackup(n iccsn.ICCSN, f layout.Folder, held layout.Card) error {
	if _, err := b.readBackup(n, folderBackup(f)); !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	state := State{Files: map[layout.Name]layout.Hex{}}
	for name, file := range held.Files {
		state.Files[name] = file.Data
	}
	return b.writeBackup(n, folderBackup(f), state)
}

func (b *Batch) writeBackup(n iccsn.ICCSN, kind string, held State) error {
	saved := backup{backupFormat, b.ID, n, held}
	if b.ID == "" {
		saved.Format = 1
	}
	if err := errors.Join(os.MkdirAll(b.Path(BackupDir), durable.Folder), durable.SyncDir(b.Dir)); err != nil {
		return err
	}
	return writeDocument(b.backupPath(n, kind), saved.Format, saved, durable.Public)
}
