package durable

import (
	"errors"
	"io/fs"
	"os"
	"syscall"
)

// errorDirectory is ERROR_DIRECTORY of Windows.
const errorDirectory = syscall.Errno(267)

// ReadDir is [os.ReadDir] whose error is [fs.ErrNotExist] only if nothing is at dir.
// On Windows, Go gives that error for a file too, and fails while another process
// tries to rename or remove the folder.
func ReadDir(dir string) (entries []fs.DirEntry, err error) {
	err = Retry(func() (err error) {
		entries, err = os.ReadDir(dir)
		return err
	})
	if errors.Is(err, fs.ErrNotExist) {
		if info, errStat := os.Stat(dir); errStat == nil && !info.IsDir() {
			return nil, &fs.PathError{Op: "open", Path: dir, Err: errorDirectory}
		}
	}
	return entries, err
}
