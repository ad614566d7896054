package export

import (
	"crypto/sha256"
	"fmt"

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
	if err := durable.CheckVacant(dir); err != nil {
		return folder{}, err
	}
	stage, err := durable.NewStage(dir)
	if err != nil {
		return folder{}, report.Errorf("%s cannot become an export: %w", dir, err)
	}
	return folder{stage}, nil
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
