package site

import (
	"io/fs"
	"mime"
	"net/http"
	"os"
	"path"
	"strings"
	"time"

	"github.com/tkpers/tkpers/internal/batch"
	"github.com/tkpers/tkpers/internal/report"
)

var errWithheld error = report.Msg("the page does not give out this file, since it may hold keys").Advise("take it from the working folder")

// openTypes are the kinds of file that a link may give out.
var openTypes = map[string]string{
	".pdf":  "application/pdf",
	".png":  "image/png",
	".jpg":  "image/jpeg",
	".jpeg": "image/jpeg",
	".xlsm": "application/vnd.ms-excel.sheet.macroEnabled.12",
	".csv":  "text/csv",
	".xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
}

func typeOf(name string) string { return openTypes[strings.ToLower(path.Ext(name))] }

// Downloadable reports whether /file?name= gives out a file.
func (f *Folder) Downloadable(name string) bool {
	return typeOf(name) != "" && path.Base(name) != batch.KeysFile
}

func download(r *Request) error {
	name := r.FormValue("name")
	if _, err := r.Site.Folder.Path(name); err != nil {
		return err
	}
	if !r.Site.Folder.Downloadable(name) {
		return report.Errorf("%s: %w", name, errWithheld)
	}
	return r.send(name)
}

// HandOut gives out a file that may hold keys, such as a manufacturer's package.
// It answers only a POST, so that no link leads to keys.
func (r *Request) HandOut(name string) error {
	if r.Method != http.MethodPost {
		return report.Errorf("%s: %w", name, errWithheld)
	}
	return r.send(name)
}

func (r *Request) send(name string) error {
	target, err := r.Site.Folder.Path(name)
	if err != nil {
		return err
	}
	if info, err := os.Stat(target); err != nil || !info.Mode().IsRegular() {
		return missingFile{name}
	}
	file, err := os.Open(target)
	if err != nil {
		return err
	}
	defer file.Close()
	r.Attach(path.Base(name))
	http.ServeContent(r.Writer, r.Request, "", time.Time{}, file)
	return nil
}

// Attach makes the browser save what is then written to Writer, under a name.
func (r *Request) Attach(name string) {
	kind := typeOf(name)
	if kind == "" {
		kind = "application/octet-stream"
	}
	r.Writer.Header().Set("Content-Type", kind)
	r.Writer.Header().Set("Content-Disposition", mime.FormatMediaType("attachment", map[string]string{"filename": name}))
}

// A missingFile is [fs.ErrNotExist] in the page's words.
type missingFile struct{ name string }

func (m missingFile) Tell() report.Message {
	return report.Msg("the working folder has no file %s", m.name).Advise("go on from the overview")
}

func (m missingFile) Error() string { return m.Tell().String() }

func (missingFile) Unwrap() error { return fs.ErrNotExist }
