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

// ErrBeyond refuses a path that leaves the folder of [Options.Within].
var ErrBeyond error = report.Msg("the path leads out of the working folder").Advise("put the file or folder into the working folder, and name it there")

// Folders are those whose files a cell may name.
type Folders struct {
	// allowed starts with the order's own.
	allowed []string
	// confined says that the limit holds for the register and for options too.
	confined bool
}

// folders returns those of an order that lies in the folder own.
func (o Options) folders(own string) (Folders, error) {
	if o.Within == "" {
		return allowFolders(own, o.AllowFiles...)
	}
	if err := o.Confine(own); err != nil {
		return Folders{}, err
	}
	folders, err := allowFolders(own, o.Within)
	folders.confined = true
	return folders, err
}

// Confine refuses a path that leaves the folder of [Options.Within], if there is one.
// The path need not exist.
func (o Options) Confine(path string) error {
	if o.Within == "" {
		return nil
	}
	folders, err := allowFolders(o.Within)
	if err != nil {
		return err
	}
	folders.confined = true
	_, err = folders.option(path)
	return err
}

// ConfineTree is [Options.Confine] for a folder, in which no link may lead out either.
func (o Options) ConfineTree(path string) error {
	if o.Within == "" {
		return nil
	}
	folders, err := o.folders(o.Within)
	if err != nil {
		return err
	}
	return folders.Tree(path)
}

// allowFolders notes each folder where it really is, and as it was named.
func allowFolders(own string, further ...string) (folders Folders, err error) {
	for _, name := range append([]string{own}, further...) {
		named, err := filepath.Abs(name)
		if err != nil {
			return Folders{}, err
		}
		resolved, err := filepath.EvalSymlinks(named)
		if info, statErr := os.Stat(named); name == "" || err != nil || statErr != nil || !info.IsDir() {
			return Folders{}, report.Errorf("%s: there is no folder %q", option.AllowFiles, name)
		}
		folders.allowed = append(folders.allowed, resolved, named)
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
	return filepath.Join(f.allowed[0], path)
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
	return "", f.outside()
}

// option is [Folders.folder] for a path that starts from the process's folder.
// Unless the order is confined, an option may name any path.
func (f Folders) option(path string) (string, error) {
	if !f.confined {
		return path, nil
	}
	absolute, err := filepath.Abs(path)
	if err != nil {
		return "", err
	}
	return f.folder(absolute)
}

// Tree refuses a folder of a confined order if it, or a link in it, leads out.
// The folder need not exist.
func (f Folders) Tree(path string) error {
	root, err := f.option(path)
	if err != nil || !f.confined {
		return err
	}
	return filepath.WalkDir(root, func(path string, entry fs.DirEntry, err error) error {
		if err != nil || entry.Type().IsRegular() || entry.IsDir() {
			return nil //nolint:nilerr // who opens the folder reports what cannot be read
		}
		_, err = f.file(path)
		return err
	})
}

func (f Folders) outside() error {
	if f.confined {
		return ErrBeyond
	}
	return errOutside
}

// holder returns the index of the first folder that holds a path, or -1.
func (f Folders) holder(path string) int {
	return slices.IndexFunc(f.allowed, func(folder string) bool {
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
		return "", "", f.outside()
	}
	path, err = filepath.EvalSymlinks(path)
	if errors.Is(err, fs.ErrNotExist) {
		return "", "", report.Msg("there is no file %s", f.Path(cell)).Advise("names are relative to the order's folder")
	}
	if err != nil {
		return "", "", err
	}
	i := f.holder(path)
	switch {
	case i < 0 && f.confined:
		return "", "", ErrBeyond
	case i < 0:
		return "", "", report.Errorf("a link leads to %s, so %w", path, errOutside)
	}
	name, err = filepath.Rel(f.allowed[i], path)
	return f.allowed[i], name, err
}
