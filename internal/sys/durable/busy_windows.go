package durable

import (
	"errors"

	"golang.org/x/sys/windows"
)

// mayBeOpen takes in a denied access, which is what Windows says of a folder with
// an open file, of an open file that a rename would replace, and of one that is being removed.
func mayBeOpen(err error) bool {
	return errors.Is(err, windows.ERROR_SHARING_VIOLATION) || errors.Is(err, windows.ERROR_ACCESS_DENIED)
}

// probe fails if, and only if, a file or folder is open in a way that hinders a rename.
func probe(path string, isFolder bool) error {
	var share uint32
	if isFolder {
		// Explorer watches a folder without hindering, unlike a terminal that works in it.
		share = windows.FILE_SHARE_READ | windows.FILE_SHARE_WRITE | windows.FILE_SHARE_DELETE
	}
	name, err := windows.UTF16PtrFromString(path)
	if err != nil {
		return nil //nolint:nilerr // no file has such a name
	}
	const flags = windows.FILE_FLAG_BACKUP_SEMANTICS | windows.FILE_FLAG_OPEN_REPARSE_POINT
	handle, err := windows.CreateFile(name, windows.DELETE, share, nil, windows.OPEN_EXISTING, flags, 0)
	if errors.Is(err, windows.ERROR_SHARING_VIOLATION) {
		return err
	}
	if err == nil {
		_ = windows.CloseHandle(handle) // nothing was written
	}
	return nil
}
