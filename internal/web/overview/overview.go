// Package overview is the first page: what is in the folder, and what to do next.
package overview

import (
	"context"
	"embed"

	"github.com/tkpers/tkpers/internal/app/demo"
	"github.com/tkpers/tkpers/internal/app/inventory"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/internal/web/site"
)

//go:embed *.html *.css
var files embed.FS

// demoFolder gets the demo set.
const demoFolder = "tkpers-demo"

type part struct {
	site   *site.Site
	page   site.Page
	folder *inventory.Folder
}

// Mount registers the overview.
func Mount(s *site.Site) {
	p := &part{site: s, page: s.Views(files, nil).Page("overview.html")}
	p.folder = &inventory.Folder{Dir: s.Folder.Dir(), Admit: func(name string) error {
		_, err := s.Folder.Tree(name)
		return err
	}}
	p.folder.TidyUp() // once, since no GET may do it
	s.Static("overview", files)
	s.Get("/", p.show)
	s.Get("/overview/live", p.stream)
	s.Post("/demo", p.startDemo)
}

type contents struct {
	inventory.Contents
	Running  []site.JobState
	Stations []site.Use
}

func (p *part) load(ctx context.Context) (contents, error) {
	found, err := p.folder.Look(ctx)
	c := contents{Contents: found, Stations: p.site.Readers.Stations()}
	for _, job := range p.site.Jobs() {
		if state := job.State(); state.Running {
			c.Running = append(c.Running, state)
		}
	}
	return c, err
}

func (p *part) show(r *site.Request) error {
	c, err := p.load(r.Context())
	if err != nil {
		return err
	}
	return r.Render(p.page, c)
}

func (p *part) stream(r *site.Request) error {
	return site.Stream(r, p.page, "contents", nil, func() (contents, error) { return p.load(r.Context()) })
}

func (p *part) startDemo(r *site.Request) error {
	dir, err := p.site.Folder.Tree(demoFolder)
	if err != nil {
		return err
	}
	return r.Start(site.Task{
		Title: report.Msg("Making the demo set"), Subject: demoFolder, Back: "/",
		Run: func(ctx context.Context, ui report.UI) (site.Outcome, error) {
			made, err := demo.Run(ctx, demo.Options{Dir: dir}, ui)
			return site.Outcome{Summary: report.Msg("The demo set is ready: an order and its batch of %d cards.", made.Cards), Goto: "/"}, err
		},
	})
}
