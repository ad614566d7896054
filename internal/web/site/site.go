package site

import (
	"context"
	"embed"
	"io/fs"
	"net/http"
	"strings"
	"sync"

	"github.com/tkpers/tkpers/internal/report"
)

//go:embed static templates
var files embed.FS

// A Site serves one working folder.
type Site struct {
	Folder *Folder
	// Version is the program's.
	Version string
	Readers Readers

	guard   guard
	static  *http.ServeMux
	mux     *http.ServeMux
	routes  []Route
	views   *Views
	notices notices
	jobs    jobs

	// life ends when the server is asked to.
	life context.Context
	end  context.CancelFunc
	// starting keeps work from being added while Close waits for it.
	starting sync.Mutex
	work     sync.WaitGroup
}

// A Handler answers a request. Its error becomes the error page.
type Handler func(*Request) error

// A Route is a method and a path that have a handler.
type Route struct{ Method, Path string }

// New returns the site of a folder, to be served at address, which is HOST:PORT. It lives until ctx ends.
func New(ctx context.Context, folder *Folder, address string) *Site {
	s := &Site{Folder: folder, guard: newGuard(address), static: http.NewServeMux(), mux: http.NewServeMux()}
	s.life, s.end = context.WithCancel(ctx)
	s.views = s.Views(below(files, "templates"), nil)
	s.Static("site", below(files, "static"))
	s.mux.Handle("/", s.serve(func(*Request) error { return ErrNotFound }))
	s.Post("/language", switchLanguage)
	s.Post("/quit", quit)
	s.Get("/file", download)
	s.Get("/job", withJob(showJob))
	s.Get("/job/live", withJob(streamJob))
	s.Post("/job/cancel", withJob(cancelJob))
	return s
}

func below(files fs.FS, dir string) fs.FS {
	sub, err := fs.Sub(files, dir)
	if err != nil {
		panic(err) // dir is a constant
	}
	return sub
}

// URL returns the address that lets a browser in. It holds the token.
func (s *Site) URL() string {
	return "http://" + s.guard.address + Link("/", tokenField, s.guard.token)
}

// TicketURL returns an address that works once. It is for starting a browser, whose command line other users can read.
func (s *Site) TicketURL() string {
	return "http://" + s.guard.address + Link("/", tokenField, s.guard.ticket)
}

// Get registers a handler that changes nothing.
func (s *Site) Get(path string, h Handler) { s.handle(Route{http.MethodGet, path}, h) }

// Post registers the handler of a form.
func (s *Site) Post(path string, h Handler) { s.handle(Route{http.MethodPost, path}, h) }

func (s *Site) handle(route Route, h Handler) {
	s.routes = append(s.routes, route)
	pattern := route.Method + " " + route.Path
	if strings.HasSuffix(pattern, "/") {
		pattern += "{$}"
	}
	s.mux.Handle(pattern, s.serve(h))
}

// Routes returns all routes but those of static files.
func (s *Site) Routes() []Route { return s.routes }

const staticPrefix = "/static/"

// staticTypes are fixed here, since the registry of Windows often has wrong ones.
var staticTypes = map[string]string{
	"css": "text/css; charset=utf-8",
	"js":  "text/javascript; charset=utf-8",
	"svg": "image/svg+xml",
}

// Static serves the CSS, JavaScript and SVG at the top of files as /static/PART/NAME. They need no token.
func (s *Site) Static(part string, files fs.FS) {
	s.static.HandleFunc("GET "+staticPrefix+part+"/{name}", func(w http.ResponseWriter, r *http.Request) {
		name := r.PathValue("name")
		kind, known := staticTypes[name[strings.LastIndex(name, ".")+1:]]
		if !known {
			http.NotFound(w, r)
			return
		}
		w.Header().Set("Content-Type", kind)
		http.ServeFileFS(w, r, files, name)
	})
}

// ErrEnding refuses new work while the server ends.
var ErrEnding = report.Errorf("tkpers is ending and starts nothing new")

// Go runs work that outlives its request. Its context ends with the server, which waits for it to return.
func (s *Site) Go(work func(context.Context)) error {
	s.starting.Lock()
	defer s.starting.Unlock()
	if s.life.Err() != nil {
		return ErrEnding
	}
	s.work.Go(func() { work(s.life) })
	return nil
}

// Ending is closed when the context of [New] has ended, or the user has asked for the end.
func (s *Site) Ending() <-chan struct{} { return s.life.Done() }

// Close cancels all work and waits for it.
func (s *Site) Close() {
	s.starting.Lock()
	s.end()
	s.starting.Unlock()
	s.work.Wait()
}

func quit(r *Request) error {
	if !r.Confirmed() {
		return r.Confirm(Confirmation{
			Title:  report.Msg("End tkpers?"),
			Text:   report.Msg("Cards in work are finished first. Other work that is running is cancelled. All files stay in the folder."),
			Action: report.Msg("End tkpers"),
			Back:   r.origin(),
		})
	}
	r.Site.Close()
	return r.Render(r.Site.views.Page("ended.html"), nil)
}
