package web

import (
	"bytes"
	"context"
	"io"
	"mime/multipart"
	"net/http"
	"net/http/cookiejar"
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"

	"github.com/tkpers/tkpers/internal/app/build"
	"github.com/tkpers/tkpers/internal/app/plan"
	"github.com/tkpers/tkpers/internal/order"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/internal/web/site"
)

// A server is the page on a folder of its own. Its methods make requests without a browser.
type server struct {
	t    *testing.T
	site *site.Site
	// dir is the working folder, and base the address without a path.
	dir, base string
	// client has the cookie, and follows redirects.
	client *http.Client
	// stop ends the server as a signal does, and waits for it.
	stop func()
}

// startServer serves an empty folder. A test may mount parts of its own.
func startServer(t *testing.T, extra ...func(*site.Site)) *server {
	t.Helper()
	dir := filepath.Join(t.TempDir(), "work")
	check(t, os.Mkdir(dir, 0o777))
	ctx, cancel := context.WithCancel(context.Background())
	page, listener, err := listen(ctx, Options{Dir: dir})
	check(t, err)
	for _, mount := range extra {
		mount(page)
	}
	ended := make(chan error, 1)
	go func() { ended <- serve(page, listener) }()
	jar, err := cookiejar.New(nil)
	check(t, err)
	s := &server{t: t, site: page, dir: page.Folder.Dir(), base: "http://" + listener.Addr().String()}
	s.client = &http.Client{Jar: jar, Transport: &http.Transport{DisableKeepAlives: true}}
	s.stop = sync.OnceFunc(func() {
		cancel()
		if err := <-ended; err != nil {
			t.Errorf("the server ended with %v", err)
		}
	})
	t.Cleanup(s.stop)
	s.get(strings.TrimPrefix(page.URL(), s.base))
	return s
}

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// path returns the path of a name in the folder.
func (s *server) path(name string) string { return filepath.Join(s.dir, filepath.FromSlash(name)) }

// write makes a file in the folder, and returns its path.
func (s *server) write(name, content string) string {
	s.t.Helper()
	check(s.t, os.MkdirAll(filepath.Dir(s.path(name)), 0o777))
	check(s.t, os.WriteFile(s.path(name), []byte(content), 0o666))
	return s.path(name)
}

var testSettings = order.Options{IssuerID: "00123", IK: "109500969", IssuerName: "Testkasse", KVNRPrefix: "A0106"}

// addOrder writes an order of invented people. A count of 0 gives the TU set.
func (s *server) addOrder(name string, count int) {
	s.t.Helper()
	options := plan.InitOptions{Path: s.path(name), Count: count, Seed: 1, Settings: testSettings}
	if count == 0 {
		options.Set = "tu"
	}
	_, err := plan.Init(s.t.Context(), options, report.UI{})
	check(s.t, err)
}

// addBatch builds the batch name, without a PDF, from a new order name.xlsx as [server.addOrder] makes it.
func (s *server) addBatch(name string, count int) {
	s.t.Helper()
	s.addOrder(name+".xlsx", count)
	built, err := build.Run(s.t.Context(), build.Options{Order: s.path(name + ".xlsx"), Dir: s.path(name), NoPDF: true}, report.UI{})
	if err != nil || len(built.Faults) > 0 {
		s.t.Fatalf("building %s: %v, with the faults %v", name, err, built.Faults)
	}
}

// An answer is a response with its body read.
type answer struct {
	*http.Response
	body string
}

func (s *server) request(method, address string, body io.Reader) *http.Request {
	s.t.Helper()
	r, err := http.NewRequestWithContext(s.t.Context(), method, s.base+address, body)
	check(s.t, err)
	return r
}

func (s *server) do(r *http.Request) answer {
	s.t.Helper()
	response, err := s.client.Do(r)
	check(s.t, err)
	defer response.Body.Close()
	if response.Header.Get("Content-Type") == "text/event-stream" {
		return answer{Response: response} // it has no end
	}
	body, err := io.ReadAll(response.Body)
	check(s.t, err)
	return answer{response, string(body)}
}

func (s *server) get(address string) answer {
	s.t.Helper()
	return s.do(s.request(http.MethodGet, address, nil))
}

func (s *server) post(address string, form url.Values) answer {
	s.t.Helper()
	r := s.request(http.MethodPost, address, strings.NewReader(form.Encode()))
	r.Header.Set("Content-Type", "application/x-www-form-urlencoded")
	return s.do(r)
}

// upload posts a form with one file.
func (s *server) upload(address string, form url.Values, field, name string, content []byte) answer {
	s.t.Helper()
	var body bytes.Buffer
	w := multipart.NewWriter(&body)
	for key := range form {
		check(s.t, w.WriteField(key, form.Get(key)))
	}
	file, err := w.CreateFormFile(field, name)
	check(s.t, err)
	_, err = file.Write(content)
	check(s.t, err)
	check(s.t, w.Close())
	r := s.request(http.MethodPost, address, &body)
	r.Header.Set("Content-Type", w.FormDataContentType())
	return s.do(r)
}

// awaitJobs returns the state of the latest job, once none is running.
func (s *server) awaitJobs() (last site.JobState) {
	for _, job := range s.site.Jobs() {
		for changed := job.Changed.Next(); job.State().Running; changed = job.Changed.Next() {
			<-changed
		}
		last = job.State()
	}
	return last
}
