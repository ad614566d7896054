// Package durable writes files and folders that are whole, and on the disk, when a call returns.
package durable

import (
	"crypto/rand"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
)

// Modes for new files and folders, before the umask.
const (
	Public fs.FileMode = 0o666
	Secret fs.FileMode = 0o600
	Folder fs.FileMode = 0o777
)

// Sibling returns an unused hidden name beside path, for something that will be renamed to it.
func Sibling(path string) string {
	return filepath.Join(filepath.Dir(path), "."+filepath.Base(path)+"."+rand.Text()[:10]+".tmp")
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
	_, err := f.Write(data)
	return errors.Join(err, f.Sync(), f.Close())
}

// Rename renames a file or folder, and syncs the folder that holds it.
func Rename(from, to string) error {
	if err := os.Rename(from, to); err != nil {
		return err
	}
	return SyncDir(filepath.Dir(to))
}

// SyncDir puts a folder's entries on the disk. Windows has no call for that, and needs none.
func SyncDir(dir string) error {
	if runtime.GOOS == "windows" {
		return nil
	}
	f, err := os.Open(dir)
	if err != nil {
		return err
	}
	return errors.Join(f.Sync(), f.Close())
}
