package site

import (
	"bytes"
	"html/template"
	"io/fs"
	"net/http"
	"sync"
)

const sharedTemplates = "parts.html"

// Views are the templates of one part.
type Views struct {
	site  *Site
	files fs.FS
	funcs template.FuncMap

	mu     sync.Mutex
	parsed map[pageKey]*template.Template
}

type pageKey struct {
	file     string
	language Language
}

// A Page is one file of [Views].
type Page struct {
	views *Views
	file  string
}

// Views returns the templates in files. They may use funcs, which may be nil, beside the shared functions.
func (s *Site) Views(files fs.FS, funcs template.FuncMap) *Views {
	return &Views{site: s, files: files, funcs: funcs, parsed: map[pageKey]*template.Template{}}
}

// Page returns the page in a file. It is read when it is first shown.
func (v *Views) Page(file string) Page { return Page{v, file} }

func (p Page) template(language Language) (*template.Template, error) {
	v, key := p.views, pageKey{p.file, language}
	v.mu.Lock()
	defer v.mu.Unlock()
	if t, ok := v.parsed[key]; ok {
		return t, nil
	}
	t := template.New("").Funcs(speaker{language, v.site.Folder}.funcs()).Funcs(v.funcs)
	if _, err := t.ParseFS(files, "templates/layout.html", "templates/components.html"); err != nil {
		return nil, err
	}
	own := []string{p.file}
	if _, err := fs.Stat(v.files, sharedTemplates); err == nil {
		own = []string{sharedTemplates, p.file}
	}
	if _, err := t.ParseFS(v.files, own...); err != nil {
		return nil, err
	}
	v.parsed[key] = t
	return t, nil
}

func (p Page) execute(language Language, block string, data any) ([]byte, error) {
	t, err := p.template(language)
	if err != nil {
		return nil, err
	}
	var html bytes.Buffer
	err = t.ExecuteTemplate(&html, block, data)
	return html.Bytes(), err
}

// A frame is what the layout shows around a page.
type frame struct {
	Data any
	// Inside is false where the site's links would lead nowhere.
	Inside bool
	Folder string
	Notice *notice
}

// Render shows a page in the layout. Its templates get data as their dot.
func (r *Request) Render(page Page, data any) error { return r.render(http.StatusOK, page, data) }

// Refuse is [Request.Render] for a form that is shown again with what is wrong in it.
func (r *Request) Refuse(page Page, data any) error {
	return r.render(http.StatusUnprocessableEntity, page, data)
}

// Fragment answers with one named template of a page, without the layout.
func (r *Request) Fragment(page Page, block string, data any) error {
	return r.answer(http.StatusOK, page, block, data)
}

func (r *Request) render(status int, page Page, data any) error {
	f := frame{Data: data, Inside: !r.stranger && r.Site.life.Err() == nil}
	if f.Inside {
		f.Folder = r.Site.Folder.Dir()
		f.Notice = r.Site.notices.find(r.URL.Query().Get(noticeField))
	}
	return r.answer(status, page, "layout", f)
}

func (r *Request) answer(status int, page Page, block string, data any) error {
	html, err := page.execute(r.Language, block, data)
	if err != nil {
		return err
	}
	r.Writer.Header().Set("Content-Type", "text/html; charset=utf-8")
	r.Writer.WriteHeader(status)
	_, _ = r.Writer.Write(html) // a browser that has gone needs no answer
	return nil
}
