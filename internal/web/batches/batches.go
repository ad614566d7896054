// Package batches has the pages of a batch and of a card, and the picture of a front.
package batches

import (
	"embed"
	"html/template"
	"path"

	"github.com/tkpers/tkpers/internal/app/browse"
	"github.com/tkpers/tkpers/internal/app/status"
	"github.com/tkpers/tkpers/internal/batch/journal"
	"github.com/tkpers/tkpers/internal/web/site"
)

//go:embed *.html *.css
var files embed.FS

type part struct {
	folder              *site.Folder
	shelf               browse.Shelf
	batchPage, cardPage site.Page
}

// Mount registers the pages and the picture.
func Mount(s *site.Site) {
	views := s.Views(files, template.FuncMap{"states": status.States, "stateLabel": status.Label, "stateTone": tone, "join": path.Join})
	p := &part{folder: s.Folder, batchPage: views.Page("batch.html"), cardPage: views.Page("card.html")}
	s.Static("batches", files)
	s.Get("/batch", p.showBatch)
	s.Get("/card", p.showCard)
	s.Get("/front", p.showFront)
}

// tone returns the class of a state's badge.
func tone(state journal.State) string {
	switch state {
	case journal.StateWritten, journal.StateUpdated:
		return "good"
	case journal.StateIncomplete, journal.StateUnfinished, journal.StateInDoubt:
		return "warn"
	case journal.StateFailed:
		return "bad"
	}
	return ""
}

// open opens a batch, any of whose files may then be read.
func (p *part) open(name string) (*browse.Batch, error) {
	dir, err := p.folder.Tree(name)
	if err != nil {
		return nil, err
	}
	return p.shelf.Open(dir)
}

// openForFronts does not look at each file of a batch, which may have one for each card.
// The batch itself keeps its pictures from leading out of it.
func (p *part) openForFronts(name string) (*browse.Batch, error) {
	dir, err := p.folder.Top(name)
	if err != nil {
		return nil, err
	}
	return p.shelf.Open(dir)
}
