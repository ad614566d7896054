package order

import (
	"sync"

	"github.com/tkpers/tkpers/internal/codec/picture"
	"github.com/tkpers/tkpers/layout/face"
)

// photos remembers what was found in each file, by its path.
type photos struct {
	mutex    sync.Mutex
	examined map[string]func() (picture.DPI, error)
}

// HasPhotos reports whether the order has the column Foto.
func (o *Order) HasPhotos() bool {
	_, ok := o.position[photoColumn]
	return ok
}

// examinePhoto decodes the file that a cell names, once for all rows that name it.
func (o *Order) examinePhoto(cell string) (picture.DPI, error) {
	path := o.Path(cell)
	o.photos.mutex.Lock()
	examine, ok := o.photos.examined[path]
	if !ok {
		examine = sync.OnceValues(func() (picture.DPI, error) {
			file, err := o.readFile(cell, picture.MaxFileSize)
			if err != nil {
				return 0, err
			}
			return picture.Examine(file, picture.Size{W: face.PhotoWidth, H: face.PhotoHeight})
		})
		o.photos.examined[path] = examine
	}
	o.photos.mutex.Unlock()
	return examine()
}

func (o *Order) checkPhoto(row *Row) (faults, warnings []Fault) {
	if !namesFile(row.Photo) {
		return nil, nil
	}
	switch dpi, err := o.examinePhoto(row.Photo); {
	case err != nil:
		faults = append(faults, o.fault(row.Number, photoColumn, BadFile, row.Photo, err.Error()))
	case dpi < picture.MinDPI && !row.category().Virtual:
		warnings = append(warnings, o.fault(row.Number, photoColumn, Coarse, row.Photo, dpi.Warning()))
	}
	return faults, warnings
}
