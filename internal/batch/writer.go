package batch

import (
	"bufio"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"

	"github.com/tkpers/tkpers/internal/durable"
)

// Writer makes a batch in a hidden folder beside its place, so that it appears
// whole or not at all. Call [Writer.File] or [Writer.WriteFile] for each entry,
// then [Writer.Seal], then [Writer.Commit]; defer [Writer.Discard].
type Writer struct {
	dir    string
	staged Batch
	open   []bufferedFile
}

type bufferedFile struct {
	*bufio.Writer
	file *os.File
}

// Create starts a batch that will become dir. That may be missing, empty, or a
// batch from which no card has been written.
func Create(dir string) (*Writer, error) {
	if err := checkReplaceable(dir); err != nil {
		return nil, err
	}
	if resolved, err := filepath.EvalSymlinks(dir); err == nil {
		dir = resolved
	}
	dir, err := filepath.Abs(dir)
	if err != nil {
		return nil, err
	}
	w := &Writer{dir: dir, staged: Batch{Dir: durable.Sibling(dir)}}
	return w, os.MkdirAll(w.staged.Dir, durable.Folder)
}

func checkReplaceable(dir string) error {
	entries, err := os.ReadDir(dir)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return nil
	case err != nil:
		return fmt.Errorf("%s cannot become a batch: %w", dir, err)
	case len(entries) == 0:
		return nil
	}
	has := func(name string) bool {
		return slices.ContainsFunc(entries, func(e fs.DirEntry) bool { return e.Name() == name })
	}
	if !has(ManifestFile) {
		return fmt.Errorf("%s is neither empty nor a batch: choose another folder", dir)
	}
	for _, name := range []string{JournalFile, BackupDir, PKIDir} {
		if has(name) {
			return fmt.Errorf("%s has %s, which a new batch would lose: choose another folder", dir, name)
		}
	}
	b, err := Open(dir)
	if err != nil || !has(lockFile) {
		return err
	}
	lock, err := b.Lock()
	if err != nil {
		return err
	}
	return lock.Close()
}

// File starts a large entry, which stays open until [Writer.Seal]. The name
// has forward slashes.
func (w *Writer) File(name string) (io.Writer, error) {
	f, err := w.create(name)
	if err != nil {
		return nil, err
	}
	buffered := bufferedFile{bufio.NewWriterSize(f, 1<<18), f}
	w.open = append(w.open, buffered)
	return buffered, nil
}

// WriteFile writes a whole entry, such as a copy of an input.
func (w *Writer) WriteFile(name string, data []byte) error {
	f, err := w.create(name)
	if err != nil {
		return err
	}
	_, err = f.Write(data)
	return errors.Join(err, f.Sync(), f.Close())
}

func (w *Writer) create(name string) (*os.File, error) {
	path, mode := w.staged.Path(name), durable.Public
	if name == KeysFile {
		mode = durable.Secret
	}
	if err := os.MkdirAll(filepath.Dir(path), durable.Folder); err != nil {
		return nil, err
	}
	return os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, mode)
}

// Seal closes the entries and writes the manifest. It returns the batch in its
// hidden folder, to which the fronts can still be added.
func (w *Writer) Seal(settings Settings, count int) (*Batch, error) {
	var err error
	for _, f := range w.open {
		err = errors.Join(err, f.Flush(), f.file.Sync(), f.file.Close())
	}
	if w.open = nil; err != nil {
		return nil, err
	}
	w.staged.Manifest = Manifest{Format: Format, Settings: settings, Count: count}
	manifest, err := json.MarshalIndent(w.staged.Manifest, "", "  ")
	if err != nil {
		return nil, err
	}
	return &w.staged, w.WriteFile(ManifestFile, append(manifest, '\n'))
}

// Commit puts the sealed batch in its place. Of a batch that it replaces, it
// keeps the files that the user has put there.
func (w *Writer) Commit() error {
	if err := errors.Join(checkReplaceable(w.dir), durable.SyncDir(w.staged.Dir)); err != nil {
		return err
	}
	entries, err := os.ReadDir(w.dir)
	if err != nil {
		return durable.Rename(w.staged.Dir, w.dir)
	}
	old := durable.Sibling(w.dir)
	if err := os.Rename(w.dir, old); err != nil {
		return err
	}
	if err := durable.Rename(w.staged.Dir, w.dir); err != nil {
		return errors.Join(err, os.Rename(old, w.dir))
	}
	for _, e := range entries {
		if name := e.Name(); !built(name) {
			if err := os.Rename(filepath.Join(old, name), filepath.Join(w.dir, name)); err != nil {
				return fmt.Errorf("the batch is built, but your own files stay in %s: %w", old, err)
			}
		}
	}
	return os.RemoveAll(old)
}

// built reports whether a build makes the entry.
func built(name string) bool {
	return IsFronts(name) || slices.Contains([]string{ManifestFile, CardsFile, OrderFile, KeysFile, InputsDir, lockFile}, name)
}

// Discard removes what has not been committed.
func (w *Writer) Discard() {
	for _, f := range w.open {
		_ = f.file.Close() // about to be removed
	}
	_ = os.RemoveAll(w.staged.Dir) // a hidden folder that stays does no harm
}
