package sheet

import (
	"archive/zip"
	"errors"
	"io"
	"math"
	"net/url"
	"path"
	"strings"

	"github.com/klauspost/compress/flate"

	"github.com/tkpers/tkpers/internal/report"
)

// archive holds the parts of a workbook by their [partKey].
type archive map[string]*zip.File

// partKey gives the spellings of a part's name one form. Letter case and percent
// escapes do not count (ECMA-376 Part 2), and some programs write backslashes.
func partKey(name string) string {
	if unescaped, err := url.PathUnescape(name); err == nil {
		name = unescaped
	}
	return strings.ToLower(path.Clean("/" + strings.ReplaceAll(name, `\`, "/"))[1:])
}

// part returns the part with a name, or nil.
func (a archive) part(name string) *zip.File { return a[partKey(name)] }

// openArchive judges sizes by what the archive declares. That is enough, since
// archive/zip ends a part with an error at the first byte beyond its size.
func openArchive(content *io.SectionReader) (archive, error) {
	files, err := readDirectory(content)
	if err != nil {
		return nil, err
	}
	a, room := archive{}, uint64(maxUnpacked)
	for _, f := range files {
		name := partKey(f.Name)
		size, packed := f.UncompressedSize64, min(f.CompressedSize64, uint64(content.Size()))
		switch {
		case a[name] != nil && (a[name].CRC32 != f.CRC32 || a[name].UncompressedSize64 != size):
			return nil, report.Errorf("%s is there twice", f.Name)
		case size > room:
			return nil, pastLimit("more than %s when unpacked", byteSize(maxUnpacked))
		case size > maxAnyPacking && size/maxPacking > packed:
			return nil, pastLimit("a part of %s that is packed more than %d to 1, like a zip bomb", byteSize(size), maxPacking)
		}
		a[name], room = f, room-size
	}
	return a, nil
}

func readDirectory(content *io.SectionReader) ([]*zip.File, error) {
	source := &directoryReader{content, maxDirectory}
	z, err := zip.NewReader(source, content.Size())
	if errors.Is(err, zip.ErrFormat) {
		return nil, report.Errorf("it is truncated: the list of parts at its end is missing")
	}
	if err != nil {
		return nil, err
	}
	source.room = math.MaxInt64
	z.RegisterDecompressor(zip.Deflate, flate.NewReader)
	return z.File, nil
}

// directoryReader keeps archive/zip from loading a list of parts of any length.
type directoryReader struct {
	content io.ReaderAt
	room    int64 // math.MaxInt64 once the list is read
}

func (d *directoryReader) ReadAt(p []byte, offset int64) (int, error) {
	if d.room != math.MaxInt64 {
		d.room -= int64(len(p))
		if d.room < 0 {
			return 0, pastLimit("a list of parts of more than %s", byteSize(maxDirectory))
		}
	}
	return d.content.ReadAt(p, offset)
}

// parse has content read the root element of a part.
func (a archive) parse(name, root string, content func(*scanner) error) error {
	f := a.part(name)
	if f == nil {
		return report.Errorf("%s is missing", name)
	}
	r, err := f.Open()
	if err != nil {
		return report.Errorf("%s: %w", name, err)
	}
	defer func() { _ = r.Close() }()
	text, err := inUTF8(r)
	if err != nil {
		return report.Errorf("%s: %w", name, err)
	}
	s := newScanner(text)
	switch err := s.document(root, func() error { return content(s) }); {
	case errors.Is(err, zip.ErrFormat):
		return report.Errorf("%s is larger than the archive declares", name)
	case err != nil:
		return report.Errorf("%s: %w", name, err)
	}
	return nil
}

// parseSmall calls visit for each child of the root of a part that is kept in memory.
func (a archive) parseSmall(name, root string, visit func(*scanner) error) error {
	if f := a.part(name); f != nil && f.UncompressedSize64 > maxSmallPart {
		return pastLimit("more than %s in %s", byteSize(maxSmallPart), name)
	}
	return a.parse(name, root, func(s *scanner) error {
		return s.children(func() error { return visit(s) })
	})
}

// relationship leads from one part to another.
type relationship struct {
	id string
	// kind is the last word of the type's URI, which the strict and the
	// transitional form of the standard share.
	kind string
	// target is a part's full name.
	target string
}

// relationships returns those of a part, or for "" those of the archive.
func (a archive) relationships(part string) (list []relationship, err error) {
	dir, file := path.Split(part)
	err = a.parseSmall(dir+"_rels/"+file+".rels", "Relationships", func(s *scanner) error {
		if !s.is("Relationship") {
			return nil
		}
		target, absolute := strings.CutPrefix(strings.ReplaceAll(string(s.attribute("Target")), `\`, "/"), "/")
		if !absolute {
			target = path.Join(dir, target)
		}
		list = append(list, relationship{string(s.attribute("Id")), path.Base(string(s.attribute("Type"))), target})
		return nil
	})
	return list, err
}

// targetOf returns the first part of a kind.
func targetOf(list []relationship, kind string) (string, bool) {
	for _, r := range list {
		if r.kind == kind {
			return r.target, true
		}
	}
	return "", false
}
