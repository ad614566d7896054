package draft

import (
	"errors"
	"path/filepath"
)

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
