package durable

import (
	"bufio"
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/tkpers/tkpers/internal/report"
)

// Create makes a new file and its folders. The content grows under a hidden
// name, so that not even a killed program leaves half a file. If the file exists,
// it stays as it is, and the error is [fs.ErrExist].
func Create(path string, write func(io.Writer) error) error {
	if _, err := os.Lstat(path); err == nil {
		return report.Msg("%s: %w, and is never replaced", path, fs.ErrExist).Advise("choose another name")
	}
	if err := os.MkdirAll(filepath.Dir(path), Folder); err != nil {
		return err
	}
	temporary := Sibling(path)
	defer func() { _ = RemoveAll(temporary) }() // it may be gone already
	if err := writeNew(temporary, write); err != nil {
		return report.Errorf("%s: %w", path, err)
	}
	// Unlike a rename, a link does not replace a file that has appeared meanwhile.
	if os.Link(temporary, path) == nil {
		return SyncDir(filepath.Dir(path))
	}
	// A file system without links needs two steps: claim the name, then rename.
	if err := claim(temporary, path); err != nil {
		return err
	}
	if err := Rename(temporary, path); err != nil {
		return errors.Join(err, os.Remove(path))
	}
	return nil
}

func writeNew(path string, write func(io.Writer) error) error {
	f, err := Open(path, newFile, Public)
	if err != nil {
		return err
	}
	w := bufio.NewWriter(f)
	if err := write(w); err != nil {
		return errors.Join(err, f.Close())
	}
	return errors.Join(w.Flush(), f.Sync(), f.Close())
}
