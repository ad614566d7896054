package export

import (
	"crypto/sha256"
	"errors"
	"fmt"
	"io/fs"
	"os"

	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/internal/sys/durable"
)

// manifestFile lists every other file, as sha256sum prints it.
const manifestFile = "SHA256SUMS"

// A destination becomes an export, whole or not at all.
type destination interface {
	// write commits the files that fill has put, unless fill fails.
	write(fill func(put func(file) error) error) error
	// Withdraw removes what is not committed, and reports whether nothing was.
	Withdraw() bool
}

// A folder is an export as plain files.
type folder struct{ *durable.Stage }

func newFolder(dir string) (folder, error) {
	if err := checkVacant(dir); err != nil {
		return folder{}, err
	}
	stage, err := durable.NewStage(dir)
	if err != nil {
		return folder{}, report.Errorf("%s cannot become an export: %w", dir, err)
	}
	return folder{stage}, nil
}

func checkVacant(dir string) error {
	entries, err := os.ReadDir(dir)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return nil
	case err != nil:
		return report.Errorf("%s cannot become an export: %w", dir, err)
	case len(entries) > 0:
		return report.Msg("%s is not empty, and an export replaces nothing", dir).Advise("choose another folder")
	case isWorkingFolder(dir):
		// The user's shell would stay behind in the folder that is replaced.
		return report.Msg("%s is the working folder", dir).Advise("name a new folder in it")
	}
	return nil
}

func isWorkingFolder(dir string) bool {
	info, err := os.Stat(dir)
	working, errWorking := os.Stat(".")
	return err == nil && errWorking == nil && os.SameFile(info, working)
}

func (d folder) write(fill func(put func(file) error) error) error {
	if err := fill(func(f file) error { return d.WriteFile(f.name, f.data, f.mode) }); err != nil {
		return err
	}
	return d.Commit()
}

// output passes files on, and keeps their checksums.
type output struct {
	put      func(file) error
	manifest []byte
}

func (out *output) add(files ...file) error {
	for _, f := range files {
		if err := out.put(f); err != nil {
			return err
		}
		out.manifest = fmt.Appendf(out.manifest, "%x  %s\n", sha256.Sum256(f.data), f.name)
	}
	return nil
}

func (out *output) addManifest() error {
	return out.put(file{manifestFile, out.manifest, durable.Public})
}
