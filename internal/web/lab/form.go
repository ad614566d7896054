package lab

import (
	"cmp"
	"errors"
	"io/fs"
	"os"
	"path"
	"time"

	"github.com/tkpers/tkpers/internal/app/verify"
	"github.com/tkpers/tkpers/internal/keys"
	"github.com/tkpers/tkpers/internal/reader"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/internal/report/option"
	"github.com/tkpers/tkpers/internal/sheet/table"
	"github.com/tkpers/tkpers/internal/web/site"
	"github.com/tkpers/tkpers/kdf"
	"github.com/tkpers/tkpers/writer"
)

// The values of the field "from".
const (
	fromReader = "reader"
	fromUpload = "upload"
)

// trialFields ask for the optional checks.
var trialFields = []string{"variant", "keys", "masters", "batch", "pki", "test-pin", "unlock", "ocsp", "force", "encoding"}

// A form turns the fields of a request into options. It keeps the first error.
type form struct {
	*site.Request
	kind kind
	err  error
	// uploads is the name of the folder that holds the form's files, once there are any.
	uploads string
}

func newForm(r *site.Request, k kind) *form { return &form{Request: r, kind: k} }

func (f *form) note(err error) {
	if f.err == nil {
		f.err = err
	}
}

// path returns the path of the file or folder that a field names, or "" if it is empty.
func (f *form) path(field string) string {
	if f.Value(field) == "" {
		return ""
	}
	return f.existing(f.Value(field))
}

// existing returns the path of a file or folder that must be there.
func (f *form) existing(name string) string {
	found, err := f.Site.Folder.Tree(name)
	if err == nil {
		_, err = os.Stat(found)
	}
	if errors.Is(err, fs.ErrNotExist) {
		err = report.Msg("the working folder has nothing named %q", name).Advise("choose a name from the field's list")
	}
	f.note(err)
	return found
}

// save stores the files of a field in a new folder, and returns the name of the last.
// It stores nothing for a form that is refused.
func (f *form) save(field string) (name string) {
	uploads, err := f.Uploads(field)
	f.note(err)
	if f.err == nil && f.uploads == "" {
		f.uploads, f.err = newUploadFolder(f.Site.Folder, time.Now())
	}
	for _, upload := range uploads {
		if f.err == nil {
			name = path.Join(f.uploads, upload.Name)
			f.err = upload.Save(name)
		}
	}
	return name
}

// file returns the name of the one file that the form is about.
func (f *form) file() string {
	if f.Value("from") == fromUpload {
		return f.save("upload")
	}
	return f.Value("name")
}

// reader returns the reader that the form names, with its limit and the CAN.
func (f *form) reader() reader.Source {
	limit, err := site.WholeNumber(f.Value("max-apdu"), option.MaxAPDU)
	source := reader.Source{Reader: f.Value("reader"), CAN: reader.CANs{Given: f.Value("can")}, Options: writer.Options{MaxAPDU: limit}}
	f.note(cmp.Or(err, source.Options.Check()))
	return source
}

// table returns the list at a path, in the encoding that the form names.
func (f *form) table(path string) table.Source {
	source := table.Source{Path: path}
	if name := f.Value("encoding"); name != "" {
		f.note(source.Encoding.UnmarshalText([]byte(name)))
	}
	return source
}

// cardKeys returns what the form says about keys.
func (f *form) cardKeys() (o keys.Options) {
	if name := f.Value("variant"); name != "" {
		variant, err := kdf.ParseVariant(name)
		o.Variant = &variant
		f.note(err)
	}
	if masters := f.path("masters"); masters != "" && f.err == nil {
		o.Masters, f.err = keys.LoadMasters(masters, option.MasterKeys)
	}
	return o
}

// trials returns what is to be tried on a card or on the cards of a set.
func (f *form) trials() verify.Options {
	o := verify.Options{Keys: f.cardKeys(), Batch: f.path("batch"), PIN: f.Checked("test-pin"), Unlock: f.Checked("unlock"), OCSP: f.Checked("ocsp")}
	o.Role.PKI = f.path("pki")
	if list := f.table(f.path("keys")); list.Path != "" && f.err == nil {
		o.Keys.List, f.err = keys.Load(f.Context(), list)
	}
	return o
}
