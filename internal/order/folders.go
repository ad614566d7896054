package order

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
)

const (
	allowFilesFlag = "--allow-files"
	// maxFileSize is more than a photo needs, and than any document that gzip can fit on a card.
	maxFileSize = 16 << 20
)

var (
	errOutside  = errors.New("the file lies outside the order's folder: move it there, or allow its folder with " + allowFilesFlag)
	errFileSize = fmt.Errorf("the file is larger than %d MiB, the limit for a file that an order names", maxFileSize>>20)
)

// allowFolders notes each folder where it really is, and as it was named.
func (o *Order) allowFolders() error {
	for _, name := range append([]string{filepath.Dir(o.path)}, o.flags.AllowFiles...) {
		named, err := filepath.Abs(name)
		if err != nil {
			return err
		}
		resolved, err := filepath.EvalSymlinks(named)
		if info, statErr := os.Stat(named); name == "" || err != nil || statErr != nil || !info.IsDir() {
			return fmt.Errorf("%s: there is no folder %q", allowFilesFlag, name)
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

// ReadFile returns the file that a cell names, if an allowed folder holds it.
func (o *Order) ReadFile(cell string) ([]byte, error) {
	file, err := o.openFile(cell)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	data, err := io.ReadAll(io.LimitReader(file, maxFileSize+1))
	if len(data) > maxFileSize {
		return nil, errFileSize
	}
	return data, err
}

func (o *Order) checkFile(cell string) error {
	file, err := o.openFile(cell)
	if err != nil {
		return err
	}
	return file.Close()
}

// openFile opens through a root, so a link that changes after [Order.locate] cannot lead out.
func (o *Order) openFile(cell string) (*os.File, error) {
	folder, name, err := o.locate(cell)
	if err != nil {
		return nil, err
	}
	root, err := os.OpenRoot(folder)
	if err != nil {
		return nil, err
	}
	defer root.Close()
	info, err := root.Stat(name)
	switch {
	case err != nil:
		return nil, err
	case !info.Mode().IsRegular():
		return nil, fmt.Errorf("%s is not a plain file", o.Path(cell))
	case info.Size() > maxFileSize:
		return nil, errFileSize
	}
	return root.Open(name)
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
		return "", "", fmt.Errorf("there is no file %s: names are relative to the order's folder", o.Path(cell))
	}
	if err != nil {
		return "", "", err
	}
	i := slices.IndexFunc(o.folders, holds)
	if i < 0 {
		return "", "", fmt.Errorf("a link leads to %s, so %w", path, errOutside)
	}
	name, err = filepath.Rel(o.folders[i], path)
	return o.folders[i], name, err
}
