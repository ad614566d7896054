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

// output is an export that is being written.
type output struct {
	stage    *durable.Stage
	manifest []byte
}

func newOutput(dir string) (*output, error) {
	if err := checkVacant(dir); err != nil {
		return nil, err
	}
	stage, err := durable.NewStage(dir)
	if err != nil {
		return nil, report.Errorf("%s cannot become an export: %w", dir, err)
	}
	return &output{stage: stage}, nil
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

func (out *output) add(files ...file) error {
	for _, f := range files {
		if err := out.stage.WriteFile(f.name, f.data, f.mode); err != nil {
			return err
		}
		out.manifest = fmt.Appendf(out.manifest, "%x  %s\n", sha256.Sum256(f.data), f.name)
	}
	return nil
}

func (out *output) commit() error {
	if err := out.stage.WriteFile(manifestFile, out.manifest, durable.Public); err != nil {
		return err
	}
	return out.stage.Commit()
}
