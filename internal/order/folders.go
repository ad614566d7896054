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
	"github.com/tkpers/tkpers/internal/report/option"
)

// maxDocumentSize is more than any document that gzip can fit on a card.
const maxDocumentSize = 16 << 20

var errOutside error = report.Msg("the file lies outside the order's folder").Advise("move it there, or allow its folder with %s", option.AllowFiles)

// Folders are those whose files a cell may name. The first is the order's own.
type Folders []string

// allowFolders notes each folder where it really is, and as it was named.
func allowFolders(own string, further []string) (folders Folders, err error) {
	for _, name := range append([]string{own}, further...) {
		named, err := filepath.Abs(name)
		if err != nil {
			return nil, err
		}
		resolved, err := filepath.EvalSymlinks(named)
		if info, statErr := os.Stat(named); name == "" || err != nil || statErr != nil || !info.IsDir() {
			return nil, report.Errorf("%s: there is no folder %q", option.AllowFiles, name)
		}
		folders = append(folders, resolved, named)
	}
	return folders, nil
}

// Path returns the path of the file that a cell names. Either slash separates
// folders, so that an order from Windows works everywhere.
func (f Folders) Path(cell string) string {
	path := filepath.FromSlash(strings.ReplaceAll(cell, `\`, "/"))
	if filepath.IsAbs(path) {
		return filepath.Clean(path)
	}
	return filepath.Join(f[0], path)
}

// ReadFile returns the file that a cell of a checked row names.
func (f Folders) ReadFile(cell string) ([]byte, error) {
	return f.read(cell, max(maxDocumentSize, picture.MaxFileSize))
}

// file returns where the file that a cell names really is.
func (f Folders) file(cell string) (string, error) {
	folder, name, err := f.locate(cell)
	return filepath.Join(folder, name), err
}

// folder is [Folders.file] for a folder that need not exist yet. It is
// judged by the nearest entry on its way that does.
func (f Folders) folder(cell string) (string, error) {
	path, rest := f.Path(cell), ""
	for f.holder(path) >= 0 {
		if _, err := os.Lstat(path); !errors.Is(err, fs.ErrNotExist) {
			existing, err := f.file(path)
			return filepath.Join(existing, rest), err
		}
		path, rest = filepath.Dir(path), filepath.Join(filepath.Base(path), rest)
	}
	return "", errOutside
}

// holder returns the index of the first folder that holds a path, or -1.
func (f Folders) holder(path string) int {
	return slices.IndexFunc(f, func(folder string) bool {
		name, err := filepath.Rel(folder, path)
		return err == nil && filepath.IsLocal(name)
	})
}

// read returns the file that a cell names, if an allowed folder holds it.
func (f Folders) read(cell string, limit int64) ([]byte, error) {
	file, size, err := f.open(cell)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	if size > limit {
		return nil, report.Msg("the file is larger than %d MiB, the limit for this column", limit>>20).Advise("use a smaller one")
	}
	data := make([]byte, size)
	_, err = io.ReadFull(file, data)
	return data, err
}

// open opens through a root, so a link that changes after [Folders.locate] cannot lead out.
func (f Folders) open(cell string) (file *os.File, size int64, err error) {
	folder, name, err := f.locate(cell)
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
		return nil, 0, report.Errorf("%s is not a plain file", f.Path(cell))
	}
	file, err = root.Open(name)
	return file, info.Size(), err
}

// locate follows a cell's links to an allowed folder and a name in it. A path
// that plainly lies outside is not even looked up.
func (f Folders) locate(cell string) (folder, name string, err error) {
	path := f.Path(cell)
	if f.holder(path) < 0 {
		return "", "", errOutside
	}
	path, err = filepath.EvalSymlinks(path)
	if errors.Is(err, fs.ErrNotExist) {
		return "", "", report.Msg("there is no file %s", f.Path(cell)).Advise("names are relative to the order's folder")
	}
	if err != nil {
		return "", "", err
	}
	i := f.holder(path)
	if i < 0 {
		return "", "", report.Errorf("a link leads to %s, so %w", path, errOutside)
	}
	name, err = filepath.Rel(f[i], path)
	return f[i], name, err
}
