// Package lab is the part of the page for those who check what others have made:
// one card, a delivered set, or a key list. Each form starts a run, which the
// server keeps, and each run ends in its report.
package lab

import (
	"embed"
	"html/template"

	"github.com/tkpers/tkpers/internal/sheet"
	"github.com/tkpers/tkpers/internal/web/site"
)

//go:embed *.html *.css
var files embed.FS

type part struct {
	site  *site.Site
	views *site.Views
	runs  runs
}

// Mount registers the lab.
func Mount(s *site.Site) {
	p := &part{site: s, views: s.Views(files, template.FuncMap{"chooser": newChooser, "encodings": sheet.Encodings})}
	s.Static("lab", files)
	s.Get("/lab", p.showIndex)
	p.mountForm(cardKind, p.startCard)
	p.mountForm(setKind, p.startSet)
	p.mountForm(keysKind, p.startKeys)
	s.Get("/lab/run", p.withRun(p.showRun))
	s.Get("/lab/live", p.withRun(p.streamRun))
	s.Get("/lab/front", p.withRun(showFront))
	s.Post("/lab/can", p.withRun(takeCAN))
	s.Post("/lab/finish", p.withRun(finishRun))
	s.Post("/lab/report", p.withRun(p.writeReport))
}

// A kind is what a run examines. It names the run's form and templates.
type kind string

const (
	cardKind kind = "card"
	setKind  kind = "set"
	keysKind kind = "keys"
)

func (k kind) address() string { return "/lab/" + string(k) }

// mountForm registers a form, which comes back with the error if start refuses it.
func (p *part) mountForm(k kind, start func(*form) error) {
	page := p.views.Page(string(k) + "_form.html")
	p.site.Get(k.address(), func(r *site.Request) error {
		return r.Render(page, newForm(r, k).view(nil))
	})
	p.site.Post(k.address(), func(r *site.Request) error {
		f := newForm(r, k)
		if err := start(f); err != nil {
			return r.Refuse(page, f.view(err))
		}
		return nil
	})
}

func (p *part) showIndex(r *site.Request) error {
	return r.Render(p.views.Page("index.html"), p.runs.states())
}
