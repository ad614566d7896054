// Package lockfile keeps processes, also those of different users, from doing the
// same job at once. A lock's file is there only while the lock is held, or after a kill.
package lockfile

import (
	"context"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"time"

	"github.com/gofrs/flock"

	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/internal/sys/durable"
)

var (
	// ErrHeld means that another process has the lock.
	ErrHeld = report.Errorf("another tkpers has the lock")
	// ErrForeign means that it is unknown whether a lock is held, since its file cannot be opened.
	ErrForeign = report.Errorf("its lock file belongs to another user")
)

// retry is how often a lock is tried. A blocking wait could not be interrupted.
const retry = 20 * time.Millisecond

// A Lock is held until [Lock.Close], or until the process ends.
type Lock struct {
	// Path is that of the lock's file. Whoever renames its folder must set it.
	Path string
	file *flock.Flock
}

// Try takes the lock with the file at path, and never waits for it.
func Try(path string) (*Lock, error) {
	for {
		l := &Lock{path, flock.New(path, flock.SetPermissions(durable.Public))}
		var got bool
		err := durable.Retry(func() (err error) {
			got, err = l.file.TryLock()
			return err
		})
		switch {
		case errors.Is(err, fs.ErrPermission) && isForeign(path):
			if !removeAbandoned(path) {
				return nil, report.Msg("%w", ErrForeign).Advise("delete %s if no tkpers of that user is at work", path)
			}
			continue
		case err != nil:
			return nil, err
		case !got:
			return nil, ErrHeld
		case l.IsAt(path):
			return l, nil
		}
		// The last holder has removed the file, or swapped the folder, since it was opened here.
		if _, err := l.file.Stat(); err != nil {
			return nil, errors.Join(err, l.file.Close())
		}
		if err := l.file.Close(); err != nil {
			return nil, err
		}
	}
}

// isForeign reports whether there is a file that this user may not read. The
// first release left its lock files behind so, whatever the umask.
func isForeign(path string) bool {
	if _, err := os.Lstat(path); err != nil {
		return false
	}
	f, err := os.Open(path)
	if err == nil {
		_ = f.Close() // nothing was written
	}
	return errors.Is(err, fs.ErrPermission)
}

// Beside waits until no other process changes the file at path, or until the context ends.
func Beside(ctx context.Context, path string) (*Lock, error) {
	for {
		l, err := Try(filepath.Join(filepath.Dir(path), "."+filepath.Base(path)+".lock"))
		if errors.Is(err, ErrHeld) {
			select {
			case <-time.After(retry):
				continue
			case <-ctx.Done():
				err = ctx.Err()
			}
		}
		if err != nil {
			return nil, report.Errorf("lock %s: %w", path, err)
		}
		return l, nil
	}
}

// IsAt reports whether the locked file is the one at path.
func (l *Lock) IsAt(path string) bool {
	locked, errLocked := l.file.Stat()
	there, errThere := os.Stat(path)
	return errLocked == nil && errThere == nil && os.SameFile(locked, there)
}

// Close gives up the lock, and removes its file. A file that stays does no harm,
// and goes with the next holder.
func (l *Lock) Close() error {
	if durable.OpenFilesStay {
		// The removal fails if another process has opened the file by then, so it never takes a held one.
		defer func() { _ = os.Remove(l.Path) }()
	} else if l.IsAt(l.Path) {
		_ = os.Remove(l.Path)
	}
	return l.file.Close()
}
