package export

import (
	"archive/zip"
	"cmp"
	"crypto/sha256"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"

	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/internal/sys/durable"
)

// manifestFile lists every other file, as sha256sum prints it.
const manifestFile = "SHA256SUMS"

// IsExport reports whether a folder has the list of files that every export has.
func IsExport(dir string) bool {
	_, err := os.Lstat(filepath.Join(dir, manifestFile))
	return err == nil
}

// Zip packs the export in a folder. It leaves out what was put there afterwards.
func Zip(w io.Writer, dir string) error {
	root, err := os.OpenRoot(dir)
	if err != nil {
		return err
	}
	defer root.Close()
	manifest, err := root.ReadFile(manifestFile)
	if err != nil {
		return err
	}
	names := []string{manifestFile}
	for line := range strings.Lines(string(manifest)) {
		_, name, _ := strings.Cut(strings.TrimSpace(line), "  ")
		names = append(names, name)
	}
	zipped := zip.NewWriter(w)
	for _, name := range names {
		info, statErr := root.Stat(name)
		data, readErr := root.ReadFile(name)
		if err := cmp.Or(statErr, readErr); err != nil {
			return err
		}
		if err := addToZip(zipped, file{name, data, info.Mode()}, info.ModTime()); err != nil {
			return err
		}
	}
	return zipped.Close()
}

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
