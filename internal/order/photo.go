package order

import (
	"sync"

	"github.com/tkpers/tkpers/internal/codec/picture"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/layout/face"
)

// photos remembers what was found in each file, by its path.
type photos struct {
	folders  Folders
	mutex    sync.Mutex
	examined map[string]func() (picture.DPI, error)
}

func newPhotos(folders Folders) *photos {
	return &photos{folders: folders, examined: map[string]func() (picture.DPI, error){}}
}

// examine decodes the file that a cell names, once for all rows that name it.
func (p *photos) examine(cell string) (picture.DPI, error) {
	path := p.folders.Path(cell)
	p.mutex.Lock()
	examine, ok := p.examined[path]
	if !ok {
		examine = sync.OnceValues(func() (picture.DPI, error) {
			file, err := p.folders.read(cell, picture.MaxFileSize)
			if err != nil {
				return 0, err
			}
			return picture.Examine(file, picture.Size{W: face.PhotoWidth, H: face.PhotoHeight})
		})
		p.examined[path] = examine
	}
	p.mutex.Unlock()
	return examine()
}

func (c *Checker) checkPhoto(row *Row) (faults, warnings []report.Fault) {
	if !namesFile(row.Photo) {
		return nil, nil
	}
	switch dpi, err := c.photos.examine(row.Photo); {
	case err != nil:
		faults = append(faults, c.fault(row.Number, photoColumn, BadFile, row.Photo, err))
	case dpi < picture.MinDPI && !row.category().Virtual:
		warnings = append(warnings, c.fault(row.Number, photoColumn, Coarse, row.Photo, dpi.Check()))
	}
	return faults, warnings
}
