package web

import (
	"errors"
	"maps"
	"net/http"
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"

	"github.com/tkpers/tkpers/internal/batch"
	"github.com/tkpers/tkpers/internal/testenv"
	"github.com/tkpers/tkpers/internal/testenv/pcscd"
	"github.com/tkpers/tkpers/internal/web/site"
)

func (s *server) link(name, target string) {
	s.t.Helper()
	testenv.Symlink(s.t, target, s.path(name))
}

func TestNamesStayInTheFolder(t *testing.T) {
	s := startServer(t)
	outside := filepath.Dir(s.write("../outside/file.pdf", "%PDF-"))
	s.write("sub/file.pdf", "%PDF-")
	s.link("out", outside)
	s.link("out.pdf", "../outside/file.pdf")
	s.link("dangling.pdf", "../outside/new.pdf")
	s.link("in", "sub")
	for _, name := range []string{
		"..", "../outside/file.pdf", "sub/../../outside", outside, "out", "out/file.pdf", "out/new/new.pdf", "out.pdf", "dangling.pdf",
		`..\outside`, `sub\..\..\outside`, `C:\file.pdf`, "C:file.pdf", "c:/file.pdf", `\file.pdf`, `\\host\share`, "//host/share", `\\?\C:\file.pdf`,
	} {
		if path, err := s.site.Folder.Path(name); !errors.Is(err, site.ErrOutside) {
			t.Errorf("%s: got %q and %v, want it refused as outside", name, path, err)
		}
	}
	for _, name := range []string{"", "NUL", "sub/con.xlsx", "COM1 .pdf", "keys.csv::$DATA", "keys.csv.", "keys.csv ", ".. /outside", `sub\file.pdf`, "a\x00b"} {
		if path, err := s.site.Folder.Path(name); err == nil {
			t.Errorf("%q: got %q, want it refused", name, path)
		}
	}
	for _, name := range []string{".", "sub/file.pdf", "in/file.pdf", "new/Müller & Söhne..2027.xlsx", "console.xlsx"} {
		if path, err := s.site.Folder.Path(name); err != nil || path != s.path(name) {
			t.Errorf("%s: got %q and %v, want %s", name, path, err, s.path(name))
		}
	}
}

// Some pages look for readers, so this needs a pcscd of its own.
func TestNoRouteReachesABatchOrAnOrderOutside(t *testing.T) { pcscd.Run(t, nameWhatIsOutside) }

func nameWhatIsOutside(t *testing.T, _ *pcscd.Daemon) {
	s := startServer(t)
	s.addBatch("../outside", 1)
	s.addBatch("holed", 1)
	s.link("linked", "../outside")
	s.link("linked.xlsx", "../outside.xlsx")
	s.link("holed/journal.jsonl", "../../journal.jsonl")
	check(t, os.Remove(s.path("holed.xlsx")))
	before := contentsOf(t, filepath.Dir(s.dir))
	for _, route := range s.site.Routes() {
		for _, name := range []string{"../outside", s.path("../outside"), "../outside.xlsx", "linked", "linked.xlsx", "holed"} {
			if route.Path == "/quit" || route.Path == "/demo" {
				continue // they take no name
			}
			got := s.do(s.request(route.Method, route.Path+"?"+everyField(name).Encode(), nil))
			if got.StatusCode == http.StatusOK && (strings.Contains(got.body, testSettings.IssuerName) || got.Header.Get("Content-Disposition") != "") {
				t.Errorf("%v shows %s", route, name)
			}
		}
	}
	s.awaitJobs()
	for path, content := range contentsOf(t, filepath.Dir(s.dir)) {
		if earlier, ok := before[path]; (!ok || content != earlier) && !strings.HasPrefix(path, s.dir) {
			t.Errorf("%s was written", path)
		}
	}
}

func TestNoLinkGivesOutKeys(t *testing.T) {
	s := startServer(t)
	s.addBatch("batch", 0)
	const key = "0123456789ABCDEF0F1E2D3C4B5A6978"
	s.write("masters.txt", "MK.VSD.AES128.ENC = "+key)
	s.write("masters.csv", "MK.VSD.AES128.ENC = "+key)
	s.write("grouped.csv", "key;value\nMK.VSD;01 23 45 67 89 ab cd ef 0f 1e 2d 3c 4b 5a 69 78")
	s.write("pki/root.key", "-----BEGIN PRIVATE KEY-----")
	s.write("package.zip", "PK")
	s.write("paper.pdf", "%PDF-1.4")
	s.write("dates.csv", "a;b;c;d\n20260101;20261231;20260101;20261231")
	s.link("disguised.pdf", "batch/keys.csv")
	book := excelize.NewFile()
	check(t, book.SetSheetRow("Sheet1", "A3", &[]string{"80276001230000000001", key}))
	check(t, book.SaveAs(s.path("list.xlsx")))
	for want, names := range map[int][]string{
		http.StatusOK:       {"batch.xlsx", "batch/cards.xlsx", "paper.pdf", "dates.csv"},
		http.StatusNotFound: {"missing.pdf", "batch"},
		http.StatusForbidden: {
			"batch/keys.csv", "batch/cards.jsonl", "masters.txt", "masters.csv", "grouped.csv", "list.xlsx", "pki/root.key", "package.zip", "disguised.pdf",
		},
	} {
		for _, name := range names {
			if got := s.get(site.Link("/file", "name", name)).StatusCode; got != want {
				t.Errorf("%s: got status %d, want %d", name, got, want)
			}
		}
	}
}

func TestAnUploadIsLimitedAndReplacesNothing(t *testing.T) {
	s := startServer(t, func(s *site.Site) {
		s.Post("/take", func(r *site.Request) error {
			upload, err := r.Upload("file")
			if err != nil {
				return err
			}
			return upload.Save(upload.Name)
		})
	})
	s.upload("/take", nil, "file", `..\..\order.csv`, []byte("first"))
	if got := s.upload("/take", nil, "file", "order.csv", []byte("second")).StatusCode; got != http.StatusConflict {
		t.Errorf("the same name again: got status %d, want 409", got)
	}
	got := s.upload("/take", url.Values{}, "file", "large.csv", make([]byte, site.UploadLimit+1))
	if got.StatusCode != http.StatusRequestEntityTooLarge || !strings.Contains(got.body, "64 MiB") {
		t.Errorf("one byte too many: got status %d, want 413 and the limit", got.StatusCode)
	}
	want := map[string]string{filepath.Dir(s.dir): "", s.dir: "", s.path("order.csv"): "first"}
	if got := contentsOf(t, filepath.Dir(s.dir)); !maps.Equal(got, want) {
		t.Errorf("got the files %q, want %q", got, want)
	}
}

// asideOf returns the name under which a killed build leaves the batch that it was replacing.
func asideOf(name string) string { return "." + name + ".AAAAAAAAAA.old" }

func TestTheStartBringsBackTheBatchOfAKilledBuild(t *testing.T) {
	s := startServer(t)
	s.addBatch("batch", 1)
	check(t, os.Rename(s.path("batch"), s.path(asideOf("batch"))))
	_, listener, err := listen(t.Context(), Options{Dir: s.dir})
	check(t, err)
	check(t, listener.Close())
	if got := s.get("/batch?name=batch").StatusCode; got != http.StatusOK {
		t.Errorf("got status %d, want the batch back", got)
	}
}

func TestANoteInABatchLeadsNowhereOutside(t *testing.T) {
	s := startServer(t)
	s.addBatch("batch", 1)
	b, err := batch.Open(s.path("batch"))
	check(t, err)
	for followUp, want := range map[string]int{"../inside": http.StatusOK, "../../outside": http.StatusForbidden} {
		check(t, b.Intend(&batch.Batch{Dir: t.TempDir()}, batch.Intent{FollowUp: followUp}))
		for _, address := range []string{"/batch?name=batch", "/rehearsal?batch=batch", "/batch/pdf?name=batch"} {
			if got := s.get(address).StatusCode; got != want {
				t.Errorf("%s with the follow-up %s: got status %d, want %d", address, followUp, got, want)
			}
		}
	}
}

func TestABuildRespectsTheLockOfACommand(t *testing.T) {
	s := startServer(t)
	s.addBatch("batch", 1)
	command, err := batch.Create(s.path("batch")) // as a build holds it while it works
	check(t, err)
	defer command.Discard()
	s.post("/order/build?name=batch.xlsx&batch=batch", url.Values{"confirmed": {"yes"}})
	if got := s.awaitJobs().Err; got == nil || !strings.Contains(got.Error(), "in use by another tkpers") {
		t.Errorf("got %v, want the batch in use", got)
	}
}
