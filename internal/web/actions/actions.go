// Package actions is what comes from a batch: its PDFs, papers, exports, next
// year's build and successors. Each is a form that starts a job.
package actions

import (
	"embed"
	"html/template"

	"github.com/tkpers/tkpers/internal/web/site"
)

//go:embed *.html
var files embed.FS

// An action is a form and what it starts.
type action struct {
	path, page string
	// batchField is the field of the address that names the batch.
	batchField string
	// propose fills the form for its first showing.
	propose func(*form)
	// submit asks, or starts the job. Its error is shown above the form.
	submit func(*form) error
}

const replacePath = "/card/replace"

// Mount registers the actions.
func Mount(s *site.Site) {
	views := s.Views(files, template.FuncMap{"fileField": newFileField})
	for _, a := range []action{
		{"/batch/pdf", "pdf.html", "name", proposePDF, submitPDF},
		{"/batch/deliver", "deliver.html", "name", proposeDelivery, submitDelivery},
		{"/batch/export", "export.html", "name", proposePackage, submitPackage},
		{"/batch/images", "images.html", "name", proposeImages, submitImages},
		{"/batch/next-year", "next_year.html", "name", proposeNextYear, submitNextYear},
		{replacePath, "replace.html", "batch", proposeReplacement, submitReplacement},
	} {
		page := views.Page(a.page)
		s.Get(a.path, func(r *site.Request) error { return a.show(r, page) })
		s.Post(a.path, func(r *site.Request) error { return a.take(r, page) })
	}
	s.Get(downloadPath, download)
	s.Post(downloadPath, download)
}

// show fills the form from the address, so that a link can propose values, and
// a way back can restore them.
func (a action) show(r *site.Request, page site.Page) error {
	f, err := a.open(r)
	if err != nil {
		return err
	}
	if !r.Form.Has(outputField) {
		a.propose(f)
	}
	return r.Render(page, f)
}

func (a action) take(r *site.Request, page site.Page) error {
	f, err := a.open(r)
	if err != nil {
		return err
	}
	if f.Err = a.submit(f); f.Err != nil {
		return r.Refuse(page, f)
	}
	return nil
}

func (a action) open(r *site.Request) (*form, error) {
	name := r.Value(a.batchField)
	b, err := r.Site.Folder.Batch(name)
	if err != nil {
		return nil, err
	}
	return &form{Request: r, Name: name, Batch: b, Address: site.Link(a.path, a.batchField, name), folder: r.Site.Folder}, nil
}
