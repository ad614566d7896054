// Package station is the page at the readers, and its rehearsal with virtual ones.
package station

import (
	"context"
	"embed"
	"net/http"
	"slices"
	"strconv"
	"sync"

	"github.com/tkpers/tkpers/internal/app/sim"
	"github.com/tkpers/tkpers/internal/app/write"
	"github.com/tkpers/tkpers/internal/batch"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/internal/web/site"
	"github.com/tkpers/tkpers/writer"
)

//go:embed *.html *.css *.js
var files embed.FS

// A part is either the station or the rehearsal.
type part struct {
	site      *site.Site
	page      site.Page
	path      string
	rehearsal bool
	changed   site.Signal

	mu   sync.Mutex
	runs map[string]*run // the latest of each batch, by the real path of its folder
	// forms are the latest that were sent, by the same paths.
	forms map[string]form
}

// Mount registers the station and the rehearsal.
func Mount(s *site.Site) {
	s.Static("station", files)
	page := s.Views(files, nil).Page("station.html")

	station := mount(&part{site: s, page: page, path: "/station"})
	s.Post("/station/doctor", station.withPlace(checkReaders))
	s.Post("/station/reprint", station.withPlace(reprint))
	s.Post("/station/report", station.withPlace(reportShift))

	rehearsal := mount(&part{site: s, page: page, path: "/rehearsal", rehearsal: true})
	s.Post("/rehearsal/move", rehearsal.withRun(move))
}

func mount(p *part) *part {
	p.runs, p.forms = map[string]*run{}, map[string]form{}
	p.site.Get(p.path, p.withPlace(p.show))
	p.site.Get(p.path+"/live", p.withPlace(p.stream))
	p.site.Post(p.path+"/start", p.withPlace(p.start))
	p.site.Post(p.path+"/clear", p.withPlace(p.clear))
	p.site.Post(p.path+"/end", p.withRun(end))
	p.site.Post(p.path+"/number", p.withRun(takeNumber))
	p.site.Post(p.path+"/can", p.withRun(takeCAN))
	p.site.Post(p.path+"/pin", p.withRun(takePIN))
	return p
}

// A place is the batch that a request names.
type place struct {
	*batch.Batch
	name, key string
	// address is that of its page.
	address string
}

func (p *part) withPlace(h func(*site.Request, place) error) site.Handler {
	return func(r *site.Request) error {
		name := r.FormValue("batch")
		b, err := p.site.Folder.Batch(name)
		if err != nil {
			return err
		}
		return h(r, place{b, name, batch.RealPath(b.Dir), site.Link(p.path, "batch", name)})
	}
}

// withRun serves a form that is sent in the background. It opens no batch, so a run can always be ended.
func (p *part) withRun(h func(*site.Request, *run) error) site.Handler {
	return func(r *site.Request) error {
		dir, err := p.site.Folder.Path(r.FormValue("batch"))
		if err != nil {
			return err
		}
		p.mu.Lock()
		current := p.runs[batch.RealPath(dir)]
		p.mu.Unlock()
		if current == nil || current.look().Ended {
			return report.Msg("no run is going on").Advise("start one first")
		}
		if err := h(r, current); err != nil {
			return err
		}
		r.Writer.WriteHeader(http.StatusNoContent)
		return nil
	}
}

func (p *part) show(r *site.Request, at place) error {
	return r.Render(p.page, p.view(r.Context(), at))
}

func (p *part) stream(r *site.Request, at place) error {
	return site.Stream(r, p.page, "live", &p.changed, func() (view, error) { return p.view(r.Context(), at), nil })
}

func (p *part) start(r *site.Request, at place) error {
	f := readForm(r)
	p.mu.Lock()
	p.forms[at.key] = f
	p.mu.Unlock()
	options, err := p.options(r, at, f)
	if err != nil {
		return r.Failed(at.address, err)
	}
	if !p.rehearsal && !r.Confirmed() && at.IsDraft() {
		return r.Confirm(site.Confirmation{
			Title:  report.Msg("Make the first card of %s?", at.name),
			Text:   report.Msg("From its first card on, the batch cannot be built anew, and its numbers stay taken. What each card held is saved, and can be restored."),
			Action: report.Msg("Start the run"), Final: true, Back: at.address,
		})
	}
	if err := p.launch(at, &run{batch: at.name, options: options, changed: p.changed.Notify}, r.Wording()); err != nil {
		return r.Failed(at.address, err)
	}
	return r.Redirect(at.address)
}

// launch starts a run, unless another is in its way.
func (p *part) launch(at place, fresh *run, wording *report.Wording) error {
	p.mu.Lock()
	defer p.mu.Unlock()
	if other := p.inTheWay(at); other != nil {
		return report.Msg("a run on %s is going on", other.batch).Advise("end it first")
	}
	release, err := p.takeReaders(at, fresh.options)
	if err != nil {
		return err
	}
	asked, stop := context.WithCancel(context.Background())
	fresh.stop = stop
	err = p.site.Go(func(life context.Context) {
		defer stop()
		defer context.AfterFunc(life, fresh.end)()
		failure := fresh.work(asked, wording)
		release()
		fresh.update(func(s *state) { s.Ended, s.Failure = true, report.Of(failure) })
	})
	if err != nil {
		stop()
		release()
		return err
	}
	p.runs[at.key] = fresh
	p.changed.Notify()
	return nil
}

// takeReaders reserves those of the cards and that of the HBA. A rehearsal needs none.
func (p *part) takeReaders(at place, o write.Options) (release func(), err error) {
	if p.rehearsal {
		return func() {}, nil
	}
	use := site.Use{Title: report.Msg("Station for %s", at.name), Batch: at.key, Address: at.address, Readers: slices.Clone(o.Readers)}
	if o.Role.HBA != "" {
		use.Readers = append(use.Readers, o.Role.HBA)
	}
	if !o.Virtual && len(o.Readers) == 0 {
		use.Readers = []string{""} // a part of every name
	}
	return p.site.Readers.Take(use)
}

// inTheWay returns the run that has the batch or the real readers, or nil. The caller holds p.mu.
func (p *part) inTheWay(at place) *run {
	for key, other := range p.runs {
		if (key == at.key || !p.rehearsal) && !other.look().Ended {
			return other
		}
	}
	return nil
}

// clear forgets a run that has ended.
func (p *part) clear(r *site.Request, at place) error {
	p.mu.Lock()
	if last := p.runs[at.key]; last != nil && last.look().Ended {
		delete(p.runs, at.key)
	}
	p.mu.Unlock()
	p.changed.Notify()
	return r.Redirect(at.address)
}

func end(_ *site.Request, current *run) error {
	current.end()
	return nil
}

func takeNumber(r *site.Request, current *run) error {
	return current.reply(r.Value("number"), numberEntry)
}

func takePIN(r *site.Request, current *run) error {
	return current.reply(r.PostFormValue("pin"), pinEntry)
}

// takeCAN leaves the question open after a mistyped CAN.
func takeCAN(r *site.Request, current *run) error {
	if err := writer.CAN(r.Value("can")).Check(); err != nil {
		return err
	}
	return current.reply(r.Value("can"), canEntry)
}

func move(r *site.Request, current *run) error {
	i, err := strconv.Atoi(r.Value("reader"))
	if err != nil {
		return site.ErrNotFound
	}
	defer current.changed()
	return current.options.Desk.Do(i, sim.Move(r.Value("move")))
}
