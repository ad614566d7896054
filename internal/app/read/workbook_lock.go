package read

import (
	"context"
	"os"
	"path/filepath"

	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/internal/sys/durable"
	"github.com/tkpers/tkpers/internal/sys/lockfile"
)

// checkClosed refuses a workbook that is open in a spreadsheet, whose next save would drop the row.
func checkClosed(path string) error {
	dir, name := filepath.Dir(path), filepath.Base(path)
	for _, owner := range []string{"~$" + name, ".~lock." + name + "#"} { // Excel's, LibreOffice's
		owner = filepath.Join(dir, owner)
		if _, err := os.Lstat(owner); err == nil {
			return report.Msg("%s is open in a spreadsheet program", path).Advise("close it, or delete %s if it is not open", owner)
		}
	}
	return durable.CheckClosed(path)
}

// lock waits until no other tkpers changes the workbook, or the context ends.
func lock(ctx context.Context, path string) (*lockfile.Lock, error) {
	if err := os.MkdirAll(filepath.Dir(path), durable.Folder); err != nil {
		return nil, err
	}
	return lockfile.Beside(ctx, path)
}
