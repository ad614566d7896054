package orders

import (
	"bytes"
	"crypto/rand"
	"fmt"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/internal/web/site"
)

var (
	orderTypes = []string{".xlsx", ".xlsm", ".csv"}
	// namedTypes are those of the files that an order may name.
	namedTypes = slices.Concat(pictureTypes, []string{".xml", ".ttf", ".xlsx"})
)

// An arrival is an upload, and the name that it is to get.
type arrival struct {
	site.Upload
	target string
}

// A delivery is the files of one form.
type delivery struct {
	files []arrival
	// back is the page that has sent them.
	back string
	// next returns the page to go on with, from the name that the first file has got.
	next func(name string) string
}

// waitingRoom holds the latest delivery that would replace files, until the user has decided.
type waitingRoom struct {
	mu   sync.Mutex
	id   string
	held delivery
}

var errNotWaiting error = report.Msg("this upload is no longer waiting").Advise("send the file again")

func (w *waitingRoom) admit(d delivery) (id string) {
	w.mu.Lock()
	defer w.mu.Unlock()
	w.id, w.held = rand.Text(), d
	return w.id
}

// find returns the delivery that waits. With leave it waits no longer.
func (w *waitingRoom) find(id string, leave bool) (delivery, error) {
	w.mu.Lock()
	defer w.mu.Unlock()
	if id == "" || id != w.id {
		return delivery{}, errNotWaiting
	}
	d := w.held
	if leave {
		w.id, w.held = "", delivery{}
	}
	return d, nil
}

func checkType(u site.Upload, extensions []string) error {
	switch {
	case !hasType(u.Name, extensions):
		return report.Msg("%s is not a file for this field", u.Name).Advise("choose one that ends in %v", report.List(", ", extensions))
	case len(u.Data) == 0:
		return report.Msg("%s is empty", u.Name).Advise("save it, and send it again")
	}
	return nil
}

// uploadOrder takes in an order under its own name.
func (p *part) uploadOrder(r *site.Request) error {
	return p.receive(r, orderTypes, delivery{back: "/orders/new", next: address}, func(name string) string { return name })
}

// uploadEdited takes in a new state of an order. A file of another type becomes an order of its own.
func (p *part) uploadEdited(r *site.Request, o *openOrder) error {
	next := func(name string) string {
		if hasType(name, []string{o.extension()}) || o.IsCSV() {
			return o.linkFor(name, "/order")
		}
		return address(name)
	}
	return p.receive(r, orderTypes, delivery{back: o.Link("/order"), next: next}, func(name string) string {
		if hasType(name, []string{o.extension()}) {
			return o.Name
		}
		return path.Join(path.Dir(o.Name), name)
	})
}

// uploadFiles puts files beside an order.
func (p *part) uploadFiles(r *site.Request, o *openOrder) error {
	page := o.Link("/order")
	return p.receive(r, namedTypes, delivery{back: page, next: func(string) string { return page }},
		func(name string) string { return path.Join(path.Dir(o.Name), name) })
}

// receive stores a form's files, or asks first if one would replace another.
func (p *part) receive(r *site.Request, types []string, d delivery, target func(name string) string) error {
	uploads, err := r.Uploads("file")
	if err != nil {
		return r.Failed(d.back, err)
	}
	for _, upload := range uploads {
		if err := checkType(upload, types); err != nil {
			return r.Failed(d.back, err)
		}
		a := arrival{upload, target(upload.Name)}
		if _, err := p.site.Folder.Path(a.target); err != nil {
			return r.Failed(d.back, err)
		}
		d.files = append(d.files, a)
	}
	if slices.ContainsFunc(d.files, p.replaces) {
		return r.Redirect(site.Link("/orders/replace", "id", p.waiting.admit(d)))
	}
	return p.store(r, d, p.keepBeside)
}

func (p *part) store(r *site.Request, d delivery, keep func(arrival) (string, error)) error {
	var names []string
	for _, a := range d.files {
		name, err := keep(a)
		if err != nil {
			return r.Failed(d.back, report.Msg("%s is not stored: %w", a.target, err).Advise("close the file if Excel has it open, and send it again"))
		}
		names = append(names, name)
	}
	done := report.Msg("%s is in the working folder.", names[0])
	if len(names) > 1 {
		done = report.Msg("%d files are in the working folder.", len(names))
	}
	return r.Done(d.next(names[0]), done)
}

// A clash is a file that an upload would replace.
type clash struct {
	Name, Upload string
	Saved        time.Time
}

func (p *part) ask(r *site.Request) error {
	d, err := p.waiting.find(r.Value("id"), false)
	if err != nil {
		return err
	}
	var clashes []clash
	for _, a := range d.files {
		if info := p.stat(a.target); info != nil && p.replaces(a) {
			clashes = append(clashes, clash{a.target, a.Name, info.ModTime()})
		}
	}
	return r.Render(p.askToReplace, struct {
		ID      string
		Clashes []clash
	}{r.Value("id"), clashes})
}

func (p *part) answer(r *site.Request) error {
	d, err := p.waiting.find(r.Value("id"), true)
	if err != nil {
		return err
	}
	switch r.Value("answer") {
	case "replace":
		return p.store(r, d, func(a arrival) (string, error) { return a.target, a.Replace(a.target) })
	case "both":
		return p.store(r, d, p.keepBeside)
	}
	return r.Redirect(d.back)
}

// keepBeside stores an upload, under a free name if another file has its own.
func (p *part) keepBeside(a arrival) (string, error) {
	if p.isStored(a) {
		return a.target, nil
	}
	name := p.freeName(a.target)
	if err := a.Save(name); err != nil {
		return "", err
	}
	return name, nil
}

func (p *part) replaces(a arrival) bool { return p.stat(a.target) != nil && !p.isStored(a) }

// isStored reports whether the target has the upload's content already.
func (p *part) isStored(a arrival) bool {
	if info := p.stat(a.target); info == nil || info.Size() != int64(len(a.Data)) {
		return false
	}
	data, err := os.ReadFile(filepath.Join(p.site.Folder.Dir(), a.target))
	return err == nil && bytes.Equal(data, a.Data)
}

// stat returns nil unless the working folder has the name.
func (p *part) stat(name string) os.FileInfo {
	path, err := p.site.Folder.Path(name)
	if err != nil {
		return nil
	}
	info, _ := os.Stat(path)
	return info
}

// freeName returns name, or else the first of name-2, name-3 and so on that is not taken.
func (p *part) freeName(name string) string {
	extension := path.Ext(name)
	free := name
	for n := 2; p.stat(free) != nil; n++ {
		free = fmt.Sprintf("%s-%d%s", strings.TrimSuffix(name, extension), n, extension)
	}
	return free
}
