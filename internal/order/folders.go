package order

import (
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/tkpers/tkpers/internal/codec/picture"
	"github.com/tkpers/tkpers/internal/report"
)

const (
	allowFilesFlag = "--allow-files"
	// maxDocumentSize is more than any document that gzip can fit on a card.
	maxDocumentSize = 16 << 20
)

var errOutside = report.Errorf("the file lies outside the order's folder: move it there, or allow its folder with " + allowFilesFlag)

// allowFolders notes each folder where it really is, and as it was named.
func (o *Order) allowFolders() error {
	for _, name := range append([]string{filepath.Dir(o.path)}, o.flags.AllowFiles...) {
		named, err := filepath.Abs(name)
		if err != nil {
			return err
		}
		resolved, err := filepath.EvalSymlinks(named)
		if info, statErr := os.Stat(named); name == "" || err != nil || statErr != nil || !info.IsDir() {
			return report.Errorf("%s: there is no folder %q", allowFilesFlag, name)
		}
		o.folders = append(o.folders, resolved, named)
	}
	return nil
}

// Path returns the path of the file that a cell names. Either slash parts
// folders, so that an order from Windows works everywhere.
func (o *Order) Path(cell string) string {
	path := filepath.FromSlash(strings.ReplaceAll(cell, `\`, "/"))
	if filepath.IsAbs(path) {
		return filepath.Clean(path)
	}
	return filepath.Join(o.folders[0], path)
}

// ReadFile returns the file that a cell of a checked row names.
func (o *Order) ReadFile(cell string) ([]byte, error) {
	return o.readFile(cell, max(maxDocumentSize, picture.MaxFileSize))
}

// readFile returns the file that a cell names, if an allowed folder holds it.
func (o *Order) readFile(cell string, limit int64) ([]byte, error) {
	file, size, err := o.openFile(cell)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	if size > limit {
		return nil, report.Errorf("the file is larger than %d MiB, the limit for this column: use a smaller one", limit>>20)
	}
	data := make([]byte, size)
	_, err = io.ReadFull(file, data)
	return data, err
}

// openFile opens through a root, so a link that changes after [Order.locate] cannot lead out.
func (o *Order) openFile(cell string) (file *os.File, size int64, err error) {
	folder, name, err := o.locate(cell)
	if err != nil {
		return nil, 0, err
	}
	root, err := os.OpenRoot(folder)
	if err != nil {
		return nil, 0, err
	}
	defer root.Close()
	info, err := root.Stat(name)
	switch {
	case err != nil:
		return nil, 0, err
	case !info.Mode().IsRegular():
		return nil, 0, report.Errorf("%s is not a plain file", o.Path(cell))
	}
	file, err = root.Open(name)
	return file, info.Size(), err
}

// locate follows a cell's links to an allowed folder and a name in it. A path
// that is outside on its face is not even looked up.
func (o *Order) locate(cell string) (folder, name string, err error) {
	path := o.Path(cell)
	holds := func(folder string) bool {
		name, err := filepath.Rel(folder, path)
		return err == nil && filepath.IsLocal(name)
	}
	if !slices.ContainsFunc(o.folders, holds) {
		return "", "", errOutside
	}
	path, err = filepath.EvalSymlinks(path)
	if errors.Is(err, fs.ErrNotExist) {
		return "", "", report.Errorf("there is no file %s: names are relative to the order's folder", o.Path(cell))
	}
	if err != nil {
		return "", "", err
	}
	i := slices.IndexFunc(o.folders, holds)
	if i < 0 {
		return "", "", report.Errorf("a link leads to %s, so %w", path, errOutside)
	}
	name, err = filepath.Rel(o.folders[i], path)
	return o.folders[i], name, err
}
