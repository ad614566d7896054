package batch

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"slices"

	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/internal/sys/durable"
)

// Create starts a batch that will become dir. That may be missing, empty, or a
// batch from which no card has been made.
func Create(dir string) (*Writer, error) {
	if err := checkReplaceable(dir); err != nil {
		return nil, err
	}
	stage, err := durable.NewStage(dir)
	if err != nil {
		return nil, err
	}
	return &Writer{stage: stage}, nil
}

func checkReplaceable(dir string) error {
	entries, err := os.ReadDir(dir)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return nil
	case err != nil:
		return report.Errorf("%s cannot become a batch: %w", dir, err)
	case len(entries) == 0:
		return nil
	}
	b := &Batch{Dir: dir}
	switch {
	case !b.Has(ManifestFile):
		return report.Msg("%s is neither empty nor a batch", dir).Advise("choose another folder")
	case b.SignOfUse() != "":
		return report.Msg("%s has %s, so cards may have been made from it", dir, b.SignOfUse()).Advise("choose another folder")
	case b.Has(PKIDir):
		return report.Msg("%s has %s, whose keys a new batch would lose", dir, PKIDir).Advise("choose another folder")
	}
	if _, err := Open(dir); err != nil || !b.Has(lockFile) {
		return err
	}
	lock, err := b.Lock()
	if err != nil {
		return err
	}
	return lock.Close()
}

// Commit puts the sealed batch in its place. Of a batch that it replaces, it
// keeps the files that the user has put there.
func (w *Writer) Commit() error {
	dir := w.stage.Target
	if err := checkReplaceable(dir); err != nil {
		return err
	}
	if err := w.sealed.SaveManifest(); err != nil {
		return err
	}
	entries, err := os.ReadDir(dir)
	if err != nil || len(entries) == 0 {
		return w.stage.Commit()
	}
	old := durable.Sibling(dir)
	if err := os.Rename(dir, old); err != nil {
		return err
	}
	if err := w.stage.Commit(); err != nil {
		return errors.Join(err, os.Rename(old, dir))
	}
	for _, e := range entries {
		if name := e.Name(); !belongsToBuild(name) {
			if err := os.Rename(filepath.Join(old, name), filepath.Join(dir, name)); err != nil {
				return report.Errorf("the batch is built, but your own files stay in %s: %w", old, err)
			}
		}
	}
	return os.RemoveAll(old)
}

// belongsToBuild reports whether an entry goes when its batch is replaced.
func belongsToBuild(name string) bool {
	return IsFronts(name) || slices.Contains([]string{ManifestFile, CardsFile, OrderFile, KeysFile, ReprintFile, ArtworkDir, InputsDir, lockFile, releasedMark}, name)
}

// Discard removes what has not been committed.
func (w *Writer) Discard() {
	for _, f := range w.open {
		_ = f.file.Close() // about to be removed
	}
	w.stage.Discard()
}
