// Package durable writes files and folders that are whole, and on the disk, when a
// call returns. It alone knows who may use them: see [Public] and [Secret].
package durable

import (
	"cmp"
	"crypto/rand"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"runtime"
)

// BeforeStep is called before each step that a kill or a full disk can separate
// from the one before. Tests replace it, to fail every step in turn.
var BeforeStep = func() error { return nil }

// SiblingSuffix ends every name that [Sibling] returns.
const SiblingSuffix = ".tmp"

var siblingName = regexp.MustCompile(`^\.(.+)\.[A-Z2-7]{10}\.tmp$`)

// SiblingOf returns the name for which [Sibling] made a hidden one, if it did.
func SiblingOf(hidden string) (name string, ok bool) {
	if match := siblingName.FindStringSubmatch(hidden); match != nil {
		return match[1], true
	}
	return "", false
}

// Sibling returns an unused hidden name beside path, for something that will be renamed to it.
func Sibling(path string) string {
	return filepath.Join(filepath.Dir(path), "."+filepath.Base(path)+"."+rand.Text()[:10]+SiblingSuffix)
}

// WriteFile makes or replaces a file. After a crash it has its old or its new content.
func WriteFile(path string, data []byte, mode fs.FileMode) error {
	return writeFile(path, data, rightsFor(mode))
}

// Rewrite is [WriteFile] for a file of the user's, which keeps the rights that it has.
// The mode is for one that is new.
func Rewrite(path string, data []byte, mode fs.FileMode) error {
	return writeFile(path, data, rightsOf(path, mode))
}

func writeFile(path string, data []byte, r rights) error {
	temporary := Sibling(path)
	f, err := r.open(temporary, newFile)
	if err != nil {
		return err
	}
	if err = fill(f, data); err == nil {
		err = Rename(temporary, path)
	}
	if err != nil {
		_ = RemoveAll(temporary) // the first error is the one that matters
	}
	return err
}

// fill writes, syncs and closes a file.
func fill(f *os.File, data []byte) error {
	err := BeforeStep()
	if err == nil {
		_, err = f.Write(data)
	}
	return errors.Join(err, f.Sync(), f.Close())
}

// Rename renames a file or folder, and syncs the folder that holds it. If an open
// file is in the way, the error names it and wraps [ErrOpen].
func Rename(from, to string) error {
	if err := BeforeStep(); err != nil {
		return err
	}
	err := Retry(func() error { return os.Rename(from, to) })
	if mayBeOpen(err) {
		if info, errStat := os.Lstat(to); errStat == nil && info.IsDir() {
			// Windows denies access where a folder has the name. Its files are not to blame, and others may be reading them.
			return &os.LinkError{Op: "rename", Old: from, New: to, Err: fs.ErrExist}
		}
		return cmp.Or(CheckClosed(to), CheckClosed(from), err)
	}
	if err != nil {
		return err
	}
	return SyncDir(filepath.Dir(to))
}

// Remove removes a file, and syncs the folder that held it.
func Remove(path string) error {
	if err := BeforeStep(); err != nil {
		return err
	}
	if err := Retry(func() error { return os.Remove(path) }); err != nil {
		return err
	}
	return SyncDir(filepath.Dir(path))
}

// RemoveAll removes what is of no more use. Unlike [Remove], it may be undone by a power cut.
func RemoveAll(path string) error {
	return Retry(func() error { return os.RemoveAll(path) })
}

// SyncDir puts a folder's entries on the disk. Windows has no call for that, and needs none.
func SyncDir(dir string) error {
	if err := BeforeStep(); err != nil || runtime.GOOS == "windows" {
		return err
	}
	f, err := os.Open(dir)
	if err != nil {
		return err
	}
	return errors.Join(f.Sync(), f.Close())
}
