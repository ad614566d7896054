package lab

import (
	"cmp"
	"io/fs"
	"os"
	"path"
	"slices"
	"strings"

	"github.com/tkpers/tkpers/internal/batch"
	"github.com/tkpers/tkpers/internal/pki"
	"github.com/tkpers/tkpers/internal/reader/doctor"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/internal/web/site"
	"github.com/tkpers/tkpers/kdf"
)

// A formView is a form with what was entered, and what its fields offer.
type formView struct {
	Err error
	suggestions
	Variants []kdf.Variant
	Readers  []doctor.Reader
	// Faults say why there are no readers.
	Faults []report.Message

	request *site.Request
}

func (f *form) view(err error) formView {
	v := formView{Err: err, suggestions: suggest(f.Site.Folder), Variants: kdf.Variants(), request: f.Request}
	if f.kind == keysKind {
		return v
	}
	v.Readers, _ = doctor.Readers() // the doctor explains an error below
	if len(v.Readers) == 0 {
		v.Faults = readerFaults(f.Context(), doctor.Options{})
	}
	return v
}

// Entered returns a field's value, unless it looks like a key. No template asks for the PIN's.
func (v formView) Entered(field string) string {
	value := v.request.Value(field)
	if report.Conceal(value) != value {
		return ""
	}
	return value
}

// From returns the source that is chosen.
func (v formView) From() string {
	from := cmp.Or(v.Entered("from"), fromReader)
	if from == fromReader && len(v.Readers) == 0 {
		return fromUpload
	}
	return from
}

// HasTrials reports whether any of the optional checks is asked for.
func (v formView) HasTrials() bool {
	return slices.ContainsFunc(trialFields, func(field string) bool { return v.request.Value(field) != "" })
}

// Reader returns the reader that is chosen. While any has a card, that is at first
// none, so that the eGK is found among such cards as that of Windows Hello.
func (v formView) Reader() string {
	chosen := v.request.Value("reader")
	if len(v.Readers) == 0 || slices.ContainsFunc(v.Readers, func(r doctor.Reader) bool { return len(r.ATR) > 0 }) {
		return chosen
	}
	return cmp.Or(chosen, v.Readers[0].Name)
}

// A chooser is a field that takes a name in the working folder.
type chooser struct {
	Field, Label, Hint, Value string
	Names                     []string
}

func newChooser(v formView, field string, names []string, label, hint string) chooser {
	return chooser{Field: field, Label: label, Hint: hint, Value: v.Entered(field), Names: names}
}

// suggestions are names that may fit a field, judged by the names alone. A field takes others too.
type suggestions struct {
	Images, ImageFolders, Tables, Texts, Batches, PKIs []string
}

// KeyLists are the files that may hold card keys.
func (s suggestions) KeyLists() []string { return slices.Concat(s.Tables, s.Texts, s.Images) }

const (
	// suggested is how many names a field offers.
	suggested = 200
	// searched is how many entries of the folder are looked at.
	searched = 20_000
)

func suggest(folder *site.Folder) (s suggestions) {
	seen := 0
	_ = fs.WalkDir(os.DirFS(folder.Dir()), ".", func(name string, entry fs.DirEntry, err error) error { // it returns no error
		seen++
		switch {
		case seen > searched:
			return fs.SkipAll
		case err != nil || name == ".":
		case strings.HasPrefix(entry.Name(), "."), strings.HasPrefix(entry.Name(), "~$"):
			if entry.IsDir() {
				return fs.SkipDir
			}
		case entry.Type().IsRegular():
			s.add(name)
		}
		return nil //nolint:nilerr // a folder that cannot be read only has nothing to suggest
	})
	return s
}

func (s *suggestions) add(name string) {
	offer := func(names *[]string, name string) {
		if len(*names) < suggested && !slices.Contains(*names, name) {
			*names = append(*names, name)
		}
	}
	switch path.Base(name) {
	case batch.ManifestFile:
		offer(&s.Batches, path.Dir(name))
	case pki.ManifestFile:
		offer(&s.PKIs, path.Dir(name))
	}
	switch strings.ToLower(path.Ext(name)) {
	case ".xml":
		offer(&s.Images, name)
		offer(&s.ImageFolders, path.Dir(name))
	case ".xlsx", ".csv":
		offer(&s.Tables, name)
	case ".txt", ".keys":
		offer(&s.Texts, name)
	}
}
