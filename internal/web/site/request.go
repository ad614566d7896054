package site

import (
	"errors"
	"fmt"
	"io/fs"
	"net/http"
	"net/url"
	"path/filepath"
	"strings"

	"github.com/tkpers/tkpers/internal/report"
)

// A Request is one that has passed the guard, and the means to answer it. Its form is parsed.
type Request struct {
	*http.Request
	Site     *Site
	Language Language
	// Writer is for an answer that no method gives, such as a picture.
	Writer http.ResponseWriter

	// stranger is true if the guard has turned the request away.
	stranger bool
}

// ErrNotFound is the error of an address that leads nowhere.
var ErrNotFound error = report.Msg("there is no such page").Advise("go on from the overview")

func (s *Site) newRequest(w http.ResponseWriter, r *http.Request) *Request {
	return &Request{Request: r, Site: s, Language: languageOf(r), Writer: w}
}

func (s *Site) serve(h Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, plain *http.Request) {
		r := s.newRequest(w, plain)
		err := r.parseForm()
		if err == nil {
			err = h(r)
		}
		if err != nil {
			r.showError(statusOf(err), err)
		}
	})
}

func statusOf(err error) int {
	switch {
	case errors.Is(err, ErrOutside), errors.Is(err, errWithheld):
		return http.StatusForbidden
	case errors.Is(err, ErrNotFound), errors.Is(err, fs.ErrNotExist):
		return http.StatusNotFound
	case errors.Is(err, errTooLarge):
		return http.StatusRequestEntityTooLarge
	case errors.Is(err, fs.ErrExist):
		return http.StatusConflict
	}
	return http.StatusUnprocessableEntity
}

func (r *Request) showError(status int, err error) {
	data := struct {
		Err  error
		Back string
	}{Err: err}
	if !r.stranger {
		data.Back = r.origin()
	}
	if err := r.render(status, r.Site.views.Page("error.html"), data); err != nil {
		http.Error(r.Writer, err.Error(), http.StatusInternalServerError)
	}
}

// Value returns a field of the form or the query, without the space around it.
func (r *Request) Value(field string) string { return strings.TrimSpace(r.FormValue(field)) }

// Checked reports whether a checkbox is ticked.
func (r *Request) Checked(field string) bool { return r.FormValue(field) != "" }

// Wording returns the wording of the reader's language.
func (r *Request) Wording() *report.Wording { return r.Language.Wording() }

// Text returns a message or an error as the page shows it.
func (r *Request) Text(err error) string { return speaker{r.Language, r.Site.Folder}.say(err) }

// Redirect leads to another page of the site.
func (r *Request) Redirect(address string) error {
	http.Redirect(r.Writer, r.Request, local(address), http.StatusSeeOther)
	return nil
}

// origin returns the page on which the request was made, or else the overview.
func (r *Request) origin() string {
	from, err := url.Parse(r.Referer())
	if err != nil || from.Host != r.Host {
		return "/"
	}
	// The answer to a form has an address that cannot be visited.
	visit := &http.Request{Method: http.MethodGet, URL: from}
	if _, pattern := r.Site.mux.Handler(visit); !strings.HasPrefix(pattern, http.MethodGet) {
		return "/"
	}
	return without(from, noticeField)
}

// without returns the path and query of an address, less one field.
func without(address *url.URL, field string) string {
	query := address.Query()
	query.Del(field)
	return local((&url.URL{Path: address.Path, RawQuery: query.Encode()}).String())
}

// local returns the overview in place of an address that could lead to another site.
func local(address string) string {
	parsed, err := url.Parse(address)
	if err != nil || parsed.Host != "" || !strings.HasPrefix(address, "/") || strings.HasPrefix(address, "//") || strings.Contains(address, `\`) {
		return "/"
	}
	return address
}

// Link returns an address. The arguments are the fields of its query and their values, in turn. Empty values are left out.
func Link(path string, fields ...any) string {
	query := url.Values{}
	for i := 0; i+1 < len(fields); i += 2 {
		if value := fmt.Sprint(fields[i+1]); value != "" {
			query.Add(fmt.Sprint(fields[i]), value)
		}
	}
	if len(query) == 0 {
		return path
	}
	return path + "?" + query.Encode()
}

// shorten takes the folder out of the paths in a text.
func (f *Folder) shorten(text string) string {
	if filepath.Dir(f.dir) == f.dir {
		return text
	}
	return strings.ReplaceAll(text, f.dir+string(filepath.Separator), "")
}
