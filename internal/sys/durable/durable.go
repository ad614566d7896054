// Package durable writes files and folders that are whole, and on the disk, when a call returns.
package durable

import (
	"crypto/rand"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"runtime"
)

// Modes for new files and folders, before the umask.
const (
	Public fs.FileMode = 0o666
	Secret fs.FileMode = 0o600
	Folder fs.FileMode = 0o777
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
	temporary := Sibling(path)
	f, err := os.OpenFile(temporary, os.O_WRONLY|os.O_CREATE|os.O_EXCL, mode)
	if err != nil {
		return err
	}
	if err = fill(f, data); err == nil {
		err = Rename(temporary, path)
	}
	if err != nil {
		_ = os.Remove(temporary) // the first error is the one that matters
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

// Rename renames a file or folder, and syncs the folder that holds it.
func Rename(from, to string) error {
	if err := BeforeStep(); err != nil {
		return err
	}
	if err := os.Rename(from, to); err != nil {
		return err
	}
	return SyncDir(filepath.Dir(to))
}

// Remove removes a file, and syncs the folder that held it.
func Remove(path string) error {
	if err := BeforeStep(); err != nil {
		return err
	}
	if err := os.Remove(path); err != nil {
		return err
	}
	return SyncDir(filepath.Dir(path))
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
