package web

import (
	"context"
	"errors"
	"io/fs"
	"maps"
	"net/http"
	"net/url"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/internal/testenv/pcscd"
	"github.com/tkpers/tkpers/internal/web/site"
)

// stranger returns the server as a client sees it that has no cookie and follows no redirect.
func (s *server) stranger() *server {
	other := *s
	other.client = &http.Client{Transport: s.client.Transport, CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse }}
	return &other
}

func TestEveryRouteIsGuarded(t *testing.T) {
	s := startServer(t)
	_, port, _ := strings.Cut(strings.TrimPrefix(s.base, "http://"), ":")
	cases := map[string]struct {
		from   *server
		change func(*http.Request)
		want   int
	}{
		"no token":       {s.stranger(), func(*http.Request) {}, http.StatusUnauthorized},
		"a wrong token":  {s.stranger(), func(r *http.Request) { r.URL.RawQuery = "token=WRONG" }, http.StatusUnauthorized},
		"a wrong cookie": {s.stranger(), func(r *http.Request) { r.Header.Set("Cookie", "tkpers-"+port+"=") }, http.StatusUnauthorized},
		"a foreign Host": {s.stranger(), func(r *http.Request) {
			r.AddCookie(s.client.Jar.Cookies(r.URL)[0])
			r.Host = "tkpers.example:" + port
		}, http.StatusForbidden},
		"a foreign Origin":      {s, func(r *http.Request) { r.Header.Set("Origin", "http://tkpers.example") }, http.StatusForbidden},
		"another port's Origin": {s, func(r *http.Request) { r.Header.Set("Origin", "http://127.0.0.1:1") }, http.StatusForbidden},
		"a hidden Origin":       {s, func(r *http.Request) { r.Header.Set("Origin", "null") }, http.StatusForbidden},
		"another port's page":   {s, func(r *http.Request) { r.Header.Set("Sec-Fetch-Site", "same-site") }, http.StatusForbidden},
	}
	routes := append(s.site.Routes(), site.Route{Method: http.MethodGet, Path: "/nowhere"}, site.Route{Method: http.MethodGet, Path: "/static/../file"})
	for name, c := range cases {
		for _, route := range routes {
			r := s.request(route.Method, route.Path, nil)
			c.change(r)
			if got := c.from.do(r); got.StatusCode != c.want || strings.Contains(got.body, s.dir) {
				t.Errorf("%v with %s: got status %d, want %d and nothing of the folder", route, name, got.StatusCode, c.want)
			}
		}
	}
}

func TestOnlyStaticFilesAreOpen(t *testing.T) {
	s := startServer(t).stranger()
	for address, want := range map[string]int{
		"/static/site/site.css": http.StatusOK, "/static/site/site.js": http.StatusOK,
		"/static/overview/overview.html": http.StatusNotFound, "/static/other": http.StatusNotFound,
	} {
		if got := s.get(address); got.StatusCode != want || strings.Contains(got.body, s.dir) {
			t.Errorf("%s: got status %d, want %d and nothing of the folder", address, got.StatusCode, want)
		}
	}
}

func TestTheTokenBecomesACookie(t *testing.T) {
	s := startServer(t).stranger()
	got := s.get(strings.TrimPrefix(s.site.URL(), s.base))
	cookies := got.Cookies()
	if len(cookies) != 1 || !cookies[0].HttpOnly || cookies[0].SameSite != http.SameSiteStrictMode {
		t.Errorf("got the cookies %v, want one that is strict and HTTP-only", cookies)
	}
	if location := got.Header.Get("Location"); location != "/" {
		t.Errorf("got a redirect to %q, want one to / without the token", location)
	}
	for _, want := range []int{http.StatusSeeOther, http.StatusUnauthorized} {
		if got := s.get(strings.TrimPrefix(s.site.TicketURL(), s.base)); got.StatusCode != want {
			t.Errorf("the ticket, which works once: got status %d, want %d", got.StatusCode, want)
		}
	}
}

func TestTwoServersShareABrowser(t *testing.T) {
	first, second := startServer(t), startServer(t)
	second.client = first.client
	if got := second.get("/").StatusCode; got != http.StatusUnauthorized {
		t.Errorf("with the other's cookie: got status %d, want 401", got)
	}
	second.get(strings.TrimPrefix(second.site.URL(), second.base))
	for _, s := range []*server{first, second} {
		if got := s.get("/").StatusCode; got != http.StatusOK {
			t.Errorf("%s: got status %d, want 200", s.base, got)
		}
	}
}

// contentsOf returns each entry below a folder, with its content.
func contentsOf(t *testing.T, dir string) map[string]string {
	t.Helper()
	contents := map[string]string{}
	check(t, filepath.WalkDir(dir, func(path string, entry fs.DirEntry, err error) error {
		var data []byte
		if err == nil && entry.Type().IsRegular() {
			data, err = os.ReadFile(path)
		}
		contents[path] = string(data)
		return err
	}))
	return contents
}

// everyField has a name in each field by which a page names a file.
func everyField(name string) url.Values {
	return url.Values{"name": {name}, "batch": {name}, "iccsn": {"80276001230000000001"}, "confirmed": {"yes"}}
}

var inline = regexp.MustCompile(`<style|<[^>]* (style|on[a-z]+)=|<script[^>]*>[^<]|(src|href)="(https?:)?//`)

// Some pages look for readers, so this needs a pcscd of its own.
func TestVisitingEveryPageChangesNothingAndShowsNoSecret(t *testing.T) { pcscd.Run(t, visitEveryPage) }

func visitEveryPage(t *testing.T, _ *pcscd.Daemon) {
	s := startServer(t)
	s.addBatch("batch", 2)
	s.write(asideOf("batch")+"/notes.txt", "of the user")
	s.write(asideOf("batch-batch")+"/notes.txt", "beside the folder that the order's page proposes")
	before := contentsOf(t, s.dir)
	secrets := regexp.MustCompile(`[0-9A-F]{32}`).FindAllString(before[s.path("batch/keys.csv")], -1)
	if len(secrets) == 0 {
		t.Fatal("the batch has no keys")
	}
	_, token, _ := strings.Cut(s.site.URL(), "=")
	for _, route := range s.site.Routes() {
		if route.Method != http.MethodGet {
			continue
		}
		for _, name := range []string{"batch", "batch.xlsx", "batch/keys.csv", "batch/cards.jsonl"} {
			address := route.Path + "?" + everyField(name).Encode()
			got := s.get(address)
			for _, secret := range append(secrets, token) {
				if strings.Contains(strings.ToUpper(got.body), secret) {
					t.Errorf("%s shows a key or the token", address)
				}
			}
			if policy := got.Header.Get("Content-Security-Policy"); !strings.Contains(policy, "default-src 'none'") || strings.Contains(policy, "unsafe") {
				t.Errorf("%s has the policy %q, want one that allows nothing inline or foreign", address, policy)
			}
			if found := inline.FindString(got.body); found != "" && strings.HasPrefix(got.Header.Get("Content-Type"), "text/html") {
				t.Errorf("%s has %s, which the policy blocks", address, found)
			}
		}
	}
	s.get("/order/marked?name=batch.xlsx")
	if !maps.Equal(contentsOf(t, s.dir), before) || len(s.site.Jobs()) > 0 {
		t.Error("a GET has changed the folder or started a job")
	}
}

func TestOnlyLoopbackIsAccepted(t *testing.T) {
	for given, want := range map[string]string{
		"": "127.0.0.1:0", "8080": "127.0.0.1:8080", "LocalHost:1": "127.0.0.1:1", "127.0.0.2:1": "127.0.0.2:1", "[::1]:1": "[::1]:1",
		":8080": "", "0.0.0.0:1": "", "[::]:1": "", "192.0.2.1:1": "", "tkpers.example:1": "", "127.0.0.1": "", "127.0.0.1:65536": "",
	} {
		got, err := Options{Listen: given}.address()
		if got != want || (want == "") != errors.As(err, new(report.UsageError)) {
			t.Errorf("%q: got %q and %v, want %q", given, got, err, want)
		}
	}
}

func TestTheServerEndsAfterItsWork(t *testing.T) {
	s := startServer(t)
	asked, finish, stopped := make(chan struct{}), make(chan struct{}), make(chan struct{})
	check(t, s.site.Go(func(ctx context.Context) {
		<-ctx.Done()
		close(asked)
		<-finish
	}))
	go func() {
		s.stop()
		close(stopped)
	}()
	<-asked
	// That it still answers shows that it has not ended.
	if got := s.post("/demo", nil); !strings.Contains(got.body, "starts nothing new") {
		t.Errorf("new work while the server ends: got %s, want a refusal", got.body)
	}
	close(finish)
	<-stopped
}

func TestAJobShowsItsProgressAndIsCancelled(t *testing.T) {
	started := make(chan struct{})
	s := startServer(t, func(s *site.Site) {
		s.Post("/work", func(r *site.Request) error {
			return r.Start(site.Task{Subject: "batch", Run: func(ctx context.Context, ui report.UI) (site.Outcome, error) {
				ui.Start(report.Msg("<b>counting"), 5000).Add(1200)
				close(started)
				<-ctx.Done()
				return site.Outcome{}, ctx.Err()
			}})
		})
	})
	page := s.post("/work", nil).Request.URL
	<-started
	if got := s.get(page.RequestURI()).body; !strings.Contains(got, "1,200 of 5,000") || !strings.Contains(got, "&lt;b&gt;counting") {
		t.Errorf("got %s, want the step as text, and its count", got)
	}
	if got := s.post("/work", nil).body; !strings.Contains(got, "is still running") {
		t.Errorf("the same subject again: got %s, want a refusal", got)
	}
	s.post("/job/cancel?"+page.RawQuery, nil)
	if got := s.awaitJobs(); !got.Cancelled {
		t.Errorf("got %+v, want it cancelled", got)
	}
}

func TestAConfirmationDoesNotRepeatAPIN(t *testing.T) {
	got := startServer(t).post("/quit", url.Values{"pin": {"864213"}, "reader": {"first"}}).body
	if strings.Contains(got, "864213") || !strings.Contains(got, `name="reader" value="first"`) {
		t.Errorf("got %s, want the reader and not the PIN", got)
	}
}
