package site

import (
	"errors"
	"io"
	"io/fs"
	"mime/multipart"
	"net/http"
	"os"
	"path"
	"strings"

	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/internal/sys/durable"
)

// UploadLimit is the most bytes that the files of one form may have together.
const UploadLimit = 64 << 20

// formLimit leaves room for the other fields.
const formLimit = UploadLimit + 1<<20

var errTooLarge error = report.Msg("the upload is larger than %d MiB", UploadLimit>>20).Advise("copy the file into the working folder instead")

// ErrNoUpload is the error of a file field that was left empty.
var ErrNoUpload error = report.Msg("no file was chosen").Advise("choose a file, or drop it on the field")

// parseForm keeps uploads in memory, since a temporary file would lie outside the folder.
func (r *Request) parseForm() error {
	if r.ContentLength > formLimit {
		return errTooLarge
	}
	r.Body = http.MaxBytesReader(r.Writer, r.Body, formLimit)
	err := r.ParseForm()
	if err == nil {
		err = r.ParseMultipartForm(formLimit)
	}
	switch {
	case errors.As(err, new(*http.MaxBytesError)):
		return errTooLarge
	case err != nil && !errors.Is(err, http.ErrNotMultipart):
		return report.Msg("the form did not arrive whole").Advise("send it again")
	}
	return nil
}

// An Upload is a file from a form.
type Upload struct {
	// Name is the file's own, without any folder.
	Name string
	Data []byte

	folder *Folder
}

// Upload returns the file in a field, or [ErrNoUpload].
func (r *Request) Upload(field string) (Upload, error) {
	uploads, err := r.Uploads(field)
	if err != nil {
		return Upload{}, err
	}
	return uploads[0], nil
}

// Uploads returns the files in a field that takes several, or [ErrNoUpload].
func (r *Request) Uploads(field string) ([]Upload, error) {
	if r.MultipartForm == nil || len(r.MultipartForm.File[field]) == 0 {
		return nil, ErrNoUpload
	}
	var uploads []Upload
	var size int64
	for _, header := range r.MultipartForm.File[field] {
		size += header.Size
		if size > UploadLimit {
			return nil, errTooLarge
		}
		data, err := readUpload(header)
		if err != nil {
			return nil, err
		}
		name := path.Base(strings.ReplaceAll(header.Filename, `\`, "/"))
		uploads = append(uploads, Upload{Name: name, Data: data, folder: r.Site.Folder})
	}
	return uploads, nil
}

func readUpload(header *multipart.FileHeader) ([]byte, error) {
	file, err := header.Open()
	if err != nil {
		return nil, err
	}
	defer file.Close()
	return io.ReadAll(file)
}

// Save stores the upload under a name. If that is taken, the error is [fs.ErrExist].
func (u Upload) Save(name string) error {
	target, err := u.folder.Path(name)
	if err != nil {
		return err
	}
	return durable.Create(target, func(w io.Writer) error {
		_, err := w.Write(u.Data)
		return err
	})
}

// Replace stores the upload in place of a file. The user must have asked for that.
func (u Upload) Replace(name string) error {
	target, err := u.folder.Path(name)
	if err != nil {
		return err
	}
	if _, err := os.Stat(target); errors.Is(err, fs.ErrNotExist) {
		return u.Save(name)
	}
	return durable.Rewrite(target, u.Data, durable.Public)
}
