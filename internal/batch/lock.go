package batch

import (
	"errors"
	"path/filepath"
	"reflect"

	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/internal/sys/durable"
	"github.com/tkpers/tkpers/internal/sys/lockfile"
)

const (
	lockFile     = ".lock"
	makeWritable = "make its folder writable, with room on its disk, and try again"
)

var errCannotLock = report.Errorf("cannot be locked")

// folderLock is the one lock of a batch. Its file lies in the folder, so it holds
// under every name that the folder has or gets.
type folderLock struct {
	dir  string
	file *lockfile.Lock
}

// lock takes the lock, and makes sure that the folder still holds the batch that was opened.
func (b *Batch) lock() (*folderLock, error) {
	held, err := lockFolder(b.Dir)
	if err != nil {
		return nil, err
	}
	now, err := Peek(b.Dir)
	if err == nil && !reflect.DeepEqual(now.Manifest, b.Manifest) {
		err = report.Msg("%s has changed since it was opened", b.Dir).Advise("start again")
	}
	if err != nil {
		return nil, errors.Join(err, held.Close())
	}
	return held, nil
}

func lockFolder(dir string) (*folderLock, error) {
	l := &folderLock{dir: dir}
	return l, l.take()
}

func (l *folderLock) path() string { return filepath.Join(l.dir, lockFile) }

func (l *folderLock) take() (err error) {
	l.file, err = lockfile.Try(l.path())
	switch {
	case errors.Is(err, lockfile.ErrHeld):
		return report.Msg("the batch %s is in use by another tkpers", l.dir).Advise("wait for that one or end it; one write can serve all the readers")
	case errors.Is(err, lockfile.ErrForeign):
		return report.Errorf("the batch %s %w: %w", l.dir, errCannotLock, err)
	case err != nil:
		return report.Msg("the batch %s %w: %w", l.dir, errCannotLock, err).Advise(makeWritable)
	}
	return nil
}

// rename moves the folder with its lock. Windows must let go for that moment, and
// refuses the rename if another process holds the lock then.
func (l *folderLock) rename(to string) error {
	if durable.OpenFilesStay {
		_ = l.Close() // if it stays open, the rename fails
	}
	err := durable.Rename(l.dir, to)
	if !exists(l.dir) {
		l.dir = to
	}
	if durable.OpenFilesStay {
		err = errors.Join(err, l.take())
	}
	return err
}

// Close gives up the lock, and removes its file.
func (l *folderLock) Close() error {
	file := l.file
	if file == nil {
		return nil
	}
	l.file = nil
	file.Path = l.path() // the folder may have been renamed
	return file.Close()
}
