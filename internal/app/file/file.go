// Package file turns the bytes of one card file into JSON, and back.
package file

import (
	"bytes"
	"encoding/json"
	"slices"
	"strings"
	"time"

	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/layout"
	"github.com/tkpers/tkpers/layout/g1"
)

// generations are those that have files, in the order in which a name is looked up.
var generations = []layout.Generation{layout.G21, layout.G2, layout.G1, layout.G1Plus}

// File is a card file in the layout of one generation.
type File struct {
	layout.EF
	Generation layout.Generation
	coding     coding
}

// Files returns the files of a generation. For the zero generation it returns
// every name once, in the newest layout that is specified.
func Files(g layout.Generation) (files []File) {
	for _, candidate := range generations {
		if g != 0 && g != candidate {
			continue
		}
		for _, ef := range layout.Files(candidate) {
			unspecified := g == 0 && ef.Name == layout.Logging && !candidate.Old()
			if !unspecified && !slices.ContainsFunc(files, func(f File) bool { return f.Name == ef.Name }) {
				files = append(files, File{ef, candidate, codingOf(ef, candidate)})
			}
		}
	}
	return files
}

// Find returns one of [Files] by its name, in any letter case and with or without "EF.".
func Find(name string, g layout.Generation) (File, error) {
	for _, f := range Files(g) {
		if strings.EqualFold(name, string(f.Name)) || strings.EqualFold("EF."+name, string(f.Name)) {
			return f, nil
		}
	}
	if g == 0 {
		return File{}, report.Errorf("%q is no file of a card: tkpers file list shows the names", name)
	}
	f, err := Find(name, 0)
	if err != nil {
		return File{}, err
	}
	return File{}, report.Errorf("a %v card has no %s", g, f.Name)
}

// Room returns the size of the whole file, or 0 where the manufacturer decides.
func (f File) Room() int { return f.Size * max(f.Records, 1) }

// Example returns one line of JSON that [File.Encode] takes.
func (f File) Example() json.RawMessage { return f.coding.example() }

// Decode returns the JSON for the file's bytes. Records stand in a row.
func (f File) Decode(data []byte) (json.RawMessage, error) {
	if err := f.holds(len(data)); err != nil {
		return nil, report.Errorf("%s: %w", f.Name, err)
	}
	text, err := f.coding.decode(f, data)
	return text, f.named(err)
}

// Encode returns the bytes for JSON as [File.Decode] gives it.
func (f File) Encode(text []byte) ([]byte, error) {
	data, err := f.coding.encode(f, text)
	if err == nil {
		err = f.holds(len(data))
	}
	if err != nil {
		return nil, f.named(err)
	}
	return data, nil
}

// Initial returns the bytes that gemeGK_Fach gives the file on a card made at t.
func (f File) Initial(t time.Time) ([]byte, error) {
	file, err := g1.Initial(f.Name, t)
	return append(file.Data, bytes.Join(file.Records, nil)...), err
}

// largestFile bounds a file whose size the manufacturer decides, as two bytes of offset do.
const largestFile = 1 << 16

func (f File) holds(length int) error {
	room := f.Room()
	if room == 0 {
		room = largestFile
	}
	if length > room {
		return report.Errorf("the length is %d bytes, but the file holds %d on a %v card", length, room, f.Generation)
	}
	return nil
}

// whole refuses data that do not fill a file of fixed length.
func (f File) whole(data []byte) error {
	switch {
	case len(data) == f.Room():
		return nil
	case f.Records > 0:
		return report.Errorf("the length is %d bytes, not %d: give all %d records of %d bytes", len(data), f.Room(), f.Records, f.Size)
	}
	return report.Errorf("the length is %d bytes, not %d", len(data), f.Room())
}

// named puts the file's name before an error, unless a parser has done so.
func (f File) named(err error) error {
	if err == nil || strings.HasPrefix(err.Error(), string(f.Name)) {
		return err
	}
	return report.Errorf("%s: %w", f.Name, err)
}
