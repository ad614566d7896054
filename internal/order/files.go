package order

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/tkpers/tkpers/layout/nfdm"
)

// maxDocumentSize is more than any document that gzip can fit on a card.
const maxDocumentSize = 16 << 20

// documentColumns are the columns that put a document on the card.
var documentColumns = []struct {
	*Column
	kind nfdm.Kind
}{{nfdColumn, nfdm.NFD}, {dpeColumn, nfdm.DPE}}

// isAuto reports whether a cell asks for a made-up document.
func isAuto(cell string) bool { return strings.EqualFold(cell, "auto") }

// Files returns the cells of r that name a file.
func (r *Row) Files() []*string {
	var cells []*string
	for _, c := range documentColumns {
		if cell := c.field(r); *cell != "" && !isAuto(*cell) {
			cells = append(cells, cell)
		}
	}
	if r.Photo != "" {
		cells = append(cells, &r.Photo)
	}
	return cells
}

// Path returns the path of the file that a cell names.
func (o *Order) Path(cell string) string {
	if filepath.IsAbs(cell) {
		return filepath.Clean(cell)
	}
	return filepath.Join(filepath.Dir(o.path), filepath.FromSlash(cell))
}

func (o *Order) checkFiles(row *Row) []Fault {
	var faults []Fault
	for _, c := range documentColumns {
		if cell := c.get(row); cell != "" && !isAuto(cell) {
			if _, _, err := o.supplied(c.kind, cell); err != nil {
				faults = append(faults, o.fault(row.Number, c.Column, BadFile, cell, err.Error()))
			}
		}
	}
	if row.Photo != "" {
		if _, err := o.sizeOf(row.Photo); err != nil {
			faults = append(faults, o.fault(row.Number, photoColumn, BadFile, row.Photo, err.Error()))
		}
	}
	return faults
}

// sizeOf returns the size of the file that a cell names, if it is a plain file.
func (o *Order) sizeOf(cell string) (int64, error) {
	path := o.Path(cell)
	info, err := os.Stat(path)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return 0, fmt.Errorf("there is no file %s: names are relative to the order's folder", path)
	case err != nil:
		return 0, err
	case !info.Mode().IsRegular():
		return 0, fmt.Errorf("%s is not a plain file", path)
	}
	return info.Size(), nil
}

func (o *Order) readDocument(cell string) ([]byte, error) {
	size, err := o.sizeOf(cell)
	if err != nil {
		return nil, err
	}
	if size > maxDocumentSize {
		return nil, fmt.Errorf("the file has %d bytes, far more than a card holds", size)
	}
	return os.ReadFile(o.Path(cell))
}
