package durable

import (
	"io/fs"
	"path/filepath"
	"runtime"
	"slices"
	"time"

	"github.com/tkpers/tkpers/internal/report"
)

// OpenFilesStay says that an open file cannot be replaced or removed, nor its folder renamed.
const OpenFilesStay = runtime.GOOS == "windows"

// ErrOpen means that another program keeps a file from being replaced.
var ErrOpen = report.Errorf("is open in another program")

// pause is replaced by tests.
var pause = time.Sleep

// Retry repeats a step for a second or so while it meets a file that may be open.
// A virus scanner or an indexer opens each new file for a moment.
func Retry(step func() error) error {
	err := step()
	for wait := 5 * time.Millisecond; mayBeOpen(err) && wait < time.Second; wait *= 2 {
		pause(wait)
		err = step()
	}
	return err
}

// CheckClosed names what another program has open at or below path, where that
// would keep it from being replaced. It passes over entries with the names in except.
func CheckClosed(path string, except ...string) error {
	if !OpenFilesStay {
		return nil
	}
	return filepath.WalkDir(path, func(path string, entry fs.DirEntry, err error) error {
		if err != nil || slices.Contains(except, entry.Name()) {
			return nil //nolint:nilerr // what is missing or closed to this user is not known to be open
		}
		switch err := Retry(func() error { return probe(path, entry.IsDir()) }); {
		case err == nil:
			return nil
		case entry.IsDir():
			return report.Msg("the folder %s %w", path, ErrOpen).Advise("leave it there and in any terminal, and try again")
		}
		return report.Msg("%s %w", path, ErrOpen).Advise("close it, and try again")
	})
}
