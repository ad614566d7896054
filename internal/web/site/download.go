package site

import (
	"io/fs"
	"mime"
	"net/http"
	"os"
	"path"
	"strings"
	"time"

	"github.com/tkpers/tkpers/internal/keys"
	"github.com/tkpers/tkpers/internal/report"
)

var errWithheld error = report.Msg("the page does not give out this file, since it may hold keys").Advise("take it from the working folder")

const (
	csvType      = "text/csv"
	workbookType = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
	macrosType   = "application/vnd.ms-excel.sheet.macroEnabled.12"
)

// openTypes are the kinds of file that a link may give out.
var openTypes = map[string]string{
	".pdf":  "application/pdf",
	".png":  "image/png",
	".jpg":  "image/jpeg",
	".jpeg": "image/jpeg",
	".csv":  csvType,
	".xlsx": workbookType,
	".xlsm": macrosType,
}

func typeOf(name string) string { return openTypes[strings.ToLower(path.Ext(name))] }

// Downloadable reports whether /file?name= gives out a file.
func (f *Folder) Downloadable(name string) bool {
	file, err := f.Path(name)
	if err != nil || !isRegular(file) {
		return false
	}
	switch kind := typeOf(name); kind {
	case "":
		return false
	case csvType, workbookType, macrosType:
		return !keys.MayBeIn(file)
	default:
		return kind == sniff(file) // its name may be wrong
	}
}

func isRegular(path string) bool {
	info, err := os.Stat(path)
	return err == nil && info.Mode().IsRegular()
}

// sniff returns the type that the start of a file shows.
func sniff(path string) string {
	file, err := os.Open(path)
	if err != nil {
		return ""
	}
	defer file.Close()
	start := make([]byte, 16)
	n, _ := file.Read(start) // what cannot be read has no type
	return http.DetectContentType(start[:n])
}

func download(r *Request) error {
	name := r.FormValue("name")
	file, err := r.Site.Folder.Path(name)
	if err != nil {
		return err
	}
	if isRegular(file) && !r.Site.Folder.Downloadable(name) {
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
	if !isRegular(target) {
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
