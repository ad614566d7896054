package actions

import (
	"bytes"
	"errors"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"github.com/tkpers/tkpers/internal/app/export"
	"github.com/tkpers/tkpers/internal/batch"
	"github.com/tkpers/tkpers/internal/pki"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/internal/web/site"
)

// uploadTypes has the endings of the files for each field that takes an upload.
var uploadTypes = map[string][]string{
	"logo":       {".png", ".jpg", ".jpeg"},
	"background": {".png", ".jpg", ".jpeg"},
	"font":       {".ttf"},
	"bold-font":  {".ttf"},
	"recipient":  {".asc", ".pgp", ".gpg", ".key", ".txt"},
	"template":   {".xml"},
}

// documentTypes are the endings that neither a register nor a file of master keys has.
var documentTypes = []string{".pdf", ".png", ".jpg", ".jpeg", ".ttf", ".xlsx", ".xlsm", ".xml", ".asc", ".gpg"}

// noFile is the choice to do without a file that the batch has. It cannot be a name.
const noFile = "*"

// findingDepth is how many folders deep the fields look.
const findingDepth = 3

// findings are the names that the fields offer. They leave out what is in batches, exports and PKIs.
type findings struct{ files, pkis []string }

func (f *form) findings() *findings {
	if f.found != nil {
		return f.found
	}
	f.found = &findings{}
	_ = fs.WalkDir(os.DirFS(f.folder.Dir()), ".", func(name string, entry fs.DirEntry, err error) error {
		if err != nil || name == "." {
			return nil //nolint:nilerr // what cannot be read is not offered
		}
		return f.found.note(name, filepath.Join(f.folder.Dir(), name), entry)
	})
	return f.found
}

func (found *findings) note(name, target string, entry fs.DirEntry) error {
	hidden := strings.HasPrefix(entry.Name(), ".")
	switch {
	case entry.Type().IsRegular() && !hidden:
		found.files = append(found.files, name)
	case !entry.IsDir():
	case exists(filepath.Join(target, pki.ManifestFile)):
		found.pkis = append(found.pkis, name)
		return fs.SkipDir
	case hidden, strings.Count(name, "/") >= findingDepth, export.IsExport(target), exists(filepath.Join(target, batch.ManifestFile)):
		return fs.SkipDir
	}
	return nil
}

func exists(target string) bool {
	_, err := os.Lstat(target)
	return err == nil
}

func hasType(name string, types []string) bool {
	return slices.Contains(types, strings.ToLower(path.Ext(name)))
}

// A fileField is a choice among the folder's files, for the component "file-field".
type fileField struct {
	// Unchosen is the text of the empty choice.
	Name, Label, Unchosen string
	Chosen                string
	Choices               []string
	// Accept lists the endings of an upload. It is empty if the field takes none.
	Accept string
	// Removable offers [noFile].
	Removable bool
}

func newFileField(f *form, name, label, unchosen string) fileField {
	types := uploadTypes[name]
	field := fileField{Name: name, Label: label, Unchosen: unchosen, Chosen: f.Value(name), Accept: strings.Join(types, ",")}
	if name == "pki" {
		field.Choices = f.findings().pkis
		return field
	}
	for _, file := range f.findings().files {
		isOffered := hasType(file, types) || types == nil && !hasType(file, documentTypes)
		if isOffered && !strings.HasSuffix(file, encryptedExtension) {
			field.Choices = append(field.Choices, file)
		}
	}
	return field
}

// Kept returns the field of a file that the batch may have, as entry.
func (field fileField) Kept(entry, unchosen string) fileField {
	if entry != "" {
		field.Removable, field.Unchosen = true, unchosen
	}
	return field
}

// chosen returns the path of what a field names, or "". An upload wins over the choice.
func (f *form) chosen(field string) (string, error) {
	if err := f.keepUpload(field); err != nil || f.Value(field) == "" {
		return "", err
	}
	return f.folder.Tree(f.Value(field))
}

func uploadField(field string) string { return field + "-upload" }

// keepUpload puts a field's upload into the folder and chooses it, so that it outlasts a question or a refusal.
func (f *form) keepUpload(field string) error {
	upload, err := f.Upload(uploadField(field))
	switch types := uploadTypes[field]; {
	case errors.Is(err, site.ErrNoUpload):
		return nil
	case err != nil:
		return err
	case !hasType(upload.Name, types):
		return report.Msg("%s is not the kind of file that this field takes", upload.Name).Advise("choose one that ends in %s", strings.Join(types, ", "))
	}
	name := upload.Name
	if !f.holds(name, upload.Data) {
		name = f.freeName(strings.TrimSuffix(name, path.Ext(name)), path.Ext(name))
		if err := upload.Save(name); err != nil {
			return err
		}
	}
	f.Form.Set(field, name)
	f.PostForm.Set(field, name)
	return nil
}

// holds reports whether a file of the folder has this very content.
func (f *form) holds(name string, data []byte) bool {
	target, err := f.folder.Path(name)
	if err != nil {
		return false
	}
	there, err := os.ReadFile(target)
	return err == nil && bytes.Equal(there, data)
}
