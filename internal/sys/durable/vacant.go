package durable

import (
	"errors"
	"io/fs"
	"os"

	"github.com/tkpers/tkpers/internal/report"
)

// CheckVacant refuses a folder whose place a [Stage] must not take.
func CheckVacant(dir string) error {
	entries, err := ReadDir(dir)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return nil
	case err != nil:
		return report.Errorf("%s cannot be used as a folder: %w", dir, err)
	case len(entries) > 0:
		return report.Msg("%s is not empty, and tkpers replaces nothing in it", dir).Advise("choose another folder")
	case isWorkingFolder(dir):
		// The user's shell would stay behind in the folder that is replaced.
		return report.Msg("%s is the working folder", dir).Advise("name a new folder in it")
	}
	return CheckClosed(dir)
}

func isWorkingFolder(dir string) bool {
	info, err := os.Stat(dir)
	working, errWorking := os.Stat(".")
	return err == nil && errWorking == nil && os.SameFile(info, working)
}
