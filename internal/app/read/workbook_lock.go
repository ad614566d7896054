package read

import (
	"context"
	"os"
	"path/filepath"
	"time"

	"github.com/gofrs/flock"

	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/internal/sys/durable"
)

// lockRetry is how often a lock is tried. A blocking wait could not be interrupted.
const lockRetry = 20 * time.Millisecond

// checkClosed refuses a workbook that is open in a spreadsheet, whose next save would drop the row.
func checkClosed(path string) error {
	dir, name := filepath.Dir(path), filepath.Base(path)
	for _, owner := range []string{"~$" + name, ".~lock." + name + "#"} { // Excel's, LibreOffice's
		owner = filepath.Join(dir, owner)
		if _, err := os.Lstat(owner); err == nil {
			return report.Msg("%s is open in a spreadsheet program", path).Advise("close it, or delete %s if it is not open", owner)
		}
	}
	return nil
}

// lock waits until no other tkpers changes the workbook, or the context ends.
func lock(ctx context.Context, path string) (unlock func(), err error) {
	dir, name := filepath.Dir(path), filepath.Base(path)
	if err := os.MkdirAll(dir, durable.Folder); err != nil {
		return nil, err
	}
	for {
		held := flock.New(filepath.Join(dir, "."+name+".lock"))
		if _, err := held.TryLockContext(ctx, lockRetry); err != nil {
			return nil, report.Errorf("lock %s: %w", path, err)
		}
		locked, err := held.Stat()
		if err != nil {
			_ = held.Close()
			return nil, report.Errorf("lock %s: %w", path, err)
		}
		// The last holder has removed the file, so a lock counts only on the present one.
		if present, err := os.Stat(held.Path()); err == nil && os.SameFile(locked, present) {
			return func() {
				_ = os.Remove(held.Path()) // a file that stays does no harm
				_ = held.Close()
			}, nil
		}
		_ = held.Close()
	}
}
