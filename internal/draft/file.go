package draft

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/tkpers/tkpers/internal/durable"
)

// create makes a new file and its folders. The content grows under a hidden
// name, so that not even a killed program leaves half an order.
func create(path string, write func(io.Writer) error) error {
	if _, err := os.Lstat(path); err == nil {
		return fmt.Errorf("%s: %w, and is never replaced: choose another name", path, fs.ErrExist)
	}
	if err := os.MkdirAll(filepath.Dir(path), durable.Folder); err != nil {
		return err
	}
	temporary := durable.Sibling(path)
	defer func() { _ = os.Remove(temporary) }() // gone already, if all went well
	if err := writeNew(temporary, write); err != nil {
		return fmt.Errorf("%s: %w", path, err)
	}
	// Renaming would replace a file that has appeared meanwhile: claim the name first.
	if err := writeNew(path, func(io.Writer) error { return nil }); err != nil {
		return err
	}
	if err := durable.Rename(temporary, path); err != nil {
		return errors.Join(err, os.Remove(path))
	}
	return nil
}

func writeNew(path string, write func(io.Writer) error) error {
	f, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, durable.Public)
	if err != nil {
		return err
	}
	w := bufio.NewWriter(f)
	if err := write(w); err != nil {
		return errors.Join(err, f.Close())
	}
	return errors.Join(w.Flush(), f.Sync(), f.Close())
}

// seenFrom returns how an order in dir names a file. An empty or absolute path
// stays as it is.
func seenFrom(dir, path string) (string, error) {
	if path == "" || filepath.IsAbs(path) {
		return path, nil
	}
	dir, dirErr := realFolder(dir)
	folder, folderErr := realFolder(filepath.Dir(path))
	if err := errors.Join(dirErr, folderErr); err != nil {
		return "", err
	}
	path = filepath.Join(folder, filepath.Base(path))
	if relative, err := filepath.Rel(dir, path); err == nil {
		return filepath.ToSlash(relative), nil
	}
	return path, nil // on another drive
}

// realFolder returns a folder's absolute path, without links if it exists,
// because ".." leads from where an order really is.
func realFolder(dir string) (string, error) {
	dir, err := filepath.Abs(dir)
	if resolved, linkErr := filepath.EvalSymlinks(dir); linkErr == nil {
		dir = resolved
	}
	return dir, err
}
