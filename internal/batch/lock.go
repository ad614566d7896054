package batch

import (
	"errors"
	"os"
	"path/filepath"
	"reflect"
	"runtime"

	"github.com/gofrs/flock"

	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/internal/sys/durable"
)

const (
	lockFile     = ".lock"
	makeWritable = "make its folder writable, with room on its disk, and try again"
	// openFilesStay says that an open file cannot be removed, nor its folder renamed.
	openFilesStay = runtime.GOOS == "windows"
)

var errCannotLock = report.Errorf("cannot be locked")

// folderLock is the one lock of a batch. Its file lies in the folder, so it holds
// under every name that the folder has or gets.
type folderLock struct {
	dir  string
	file *flock.Flock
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

func (l *folderLock) take() error {
	for {
		file := flock.New(l.path(), flock.SetPermissions(durable.Public))
		got, err := file.TryLock()
		if err != nil {
			return report.Msg("the batch %s %w: %w", l.dir, errCannotLock, err).Advise(makeWritable)
		}
		if !got {
			return report.Msg("the batch %s is in use by another tkpers", l.dir).Advise("wait for that one or end it; one write can serve all the readers")
		}
		// The last holder may have removed the file, or swapped the folder, since it was opened here.
		locked, err := file.Stat()
		if err != nil {
			return errors.Join(err, file.Close())
		}
		if isAt(locked, l.path()) {
			l.file = file
			return nil
		}
		if err := file.Close(); err != nil {
			return err
		}
	}
}

func isAt(file os.FileInfo, path string) bool {
	there, err := os.Stat(path)
	return err == nil && os.SameFile(file, there)
}

// rename moves the folder with its lock. Windows must let go for that moment, and
// refuses the rename if another process holds the lock then.
func (l *folderLock) rename(to string) error {
	if openFilesStay {
		_ = l.Close() // if it stays open, the rename fails
	}
	err := durable.Rename(l.dir, to)
	if !exists(l.dir) {
		l.dir = to
	}
	if openFilesStay {
		err = errors.Join(err, l.take())
	}
	return err
}

// Close gives up the lock, and removes its file. A file that stays does no harm.
func (l *folderLock) Close() error {
	file := l.file
	if file == nil {
		return nil
	}
	l.file = nil
	if openFilesStay {
		defer func() { _ = os.Remove(l.path()) }()
	} else if locked, err := file.Stat(); err == nil && isAt(locked, l.path()) {
		_ = os.Remove(l.path())
	}
	return file.Close()
}
