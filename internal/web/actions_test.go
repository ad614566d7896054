package web

import (
	"archive/zip"
	"bytes"
	"io"
	"net/http"
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/ProtonMail/go-crypto/openpgp"
	"github.com/ProtonMail/go-crypto/openpgp/packet"

	"github.com/tkpers/tkpers/internal/app/build"
	"github.com/tkpers/tkpers/internal/batch"
	"github.com/tkpers/tkpers/internal/order"
	"github.com/tkpers/tkpers/internal/report"
)

const firstICCSN = "80276881230000000001"

func (s *server) has(name string) bool {
	_, err := os.Lstat(s.path(name))
	return err == nil
}

// addRegisteredBatch builds a batch of two cards, whose numbers go into the register at a path.
func (s *server) addRegisteredBatch(name, register string) {
	s.t.Helper()
	s.addOrder(name+".xlsx", 2)
	options := build.Options{Order: s.path(name + ".xlsx"), Dir: s.path(name), NoPDF: true, Settings: order.Options{Register: register}}
	_, err := build.Run(s.t.Context(), options, report.UI{})
	check(s.t, err)
}

// newManufacturer returns an OpenPGP key, and the files of its public and its private part.
func newManufacturer(t *testing.T) (key *openpgp.Entity, public, private []byte) {
	key, err := openpgp.NewEntity("Kartenwerk", "", "werk@example.org", &packet.Config{Algorithm: packet.PubKeyAlgoEdDSA})
	check(t, err)
	var publicFile, privateFile bytes.Buffer
	check(t, key.Serialize(&publicFile))
	check(t, key.SerializePrivate(&privateFile, nil))
	return key, publicFile.Bytes(), privateFile.Bytes()
}

func wantInZip(t *testing.T, data []byte, name string, want bool) {
	t.Helper()
	archive, err := zip.NewReader(bytes.NewReader(data), int64(len(data)))
	check(t, err)
	if _, err := archive.Open(name); (err == nil) != want {
		t.Errorf("opening %s in the zip file: got %v, want it there: %v", name, err, want)
	}
}

func TestFromABatchToItsDeliveryInTheBrowser(t *testing.T) {
	s := startServer(t)
	s.addRegisteredBatch("karten", s.path("register.db"))
	key, public, _ := newManufacturer(t)
	keyFile := filepath.Join(t.TempDir(), "werk.pgp")
	check(t, os.WriteFile(keyFile, public, 0o600))
	b := s.newTab("de-DE")

	b.open("/batch/pdf?name=karten")
	b.fill("#iccsn", "77")
	b.click("#back")
	b.follow("#start")
	b.waitForText(".notice.error", "77")
	b.screenshot("actions-pdf-refused")
	b.fill("#iccsn", "2")
	b.follow("#start")
	b.waitForText("#job-ended", "1 Karte")
	b.screenshot("actions-pdf-done")
	if pdf := s.get(evaluate[string](b, element("a.file")+`.getAttribute("href")`)).body; !strings.Contains(pdf, "/Count 2") {
		t.Errorf("got %.40q, want a PDF with a front and a back", pdf)
	}

	b.open("/batch/deliver?name=karten")
	b.screenshot("actions-deliver")
	b.follow("#dry-run")
	b.waitFor("#job-ended .success")
	b.follow("a.primary")
	b.follow("#start")
	b.waitForText("main", "versiegelt")
	if s.has("karten/handed-over.txt") {
		t.Error("the batch is sealed before the question is answered")
	}
	b.follow("#confirm")
	b.waitForText(".files", "karten-Papiere/delivery-note.pdf")
	b.screenshot("actions-deliver-done")
	if !s.has("karten/handed-over.txt") || !s.has("karten-Papiere/pin-letters.pdf") {
		t.Error("want a sealed batch and its papers")
	}

	b.open("/batch/export?name=karten")
	b.choose("#recipient-upload", keyFile)
	b.screenshot("actions-export")
	b.follow("#start")
	b.waitForText("main", key.PrimaryKey.KeyIdString())
	b.screenshot("actions-export-question")
	b.follow("#confirm")
	b.waitFor("#job-ended .success")
	b.follow("a.primary")
	b.waitFor("#confirm")
	encrypted := s.post(b.address(), url.Values{"confirmed": {"yes"}})
	message, err := openpgp.ReadMessage(strings.NewReader(encrypted.body), openpgp.EntityList{key}, nil, nil)
	check(t, err)
	plain, err := io.ReadAll(message.UnverifiedBody)
	check(t, err)
	wantInZip(t, plain, firstICCSN+"/card.json", true)

	b.open("/card/replace?batch=karten&iccsn=" + firstICCSN)
	b.click("#why-spoiled")
	b.click("#more summary")
	b.screenshot("actions-replace")
	b.follow("#start")
	b.follow("#decline")
	b.follow("#start") // the form has kept its entries
	b.screenshot("actions-replace-question")
	b.follow("#confirm")
	b.waitForText("main", "80276881230000000003")
	b.screenshot("actions-replace-done")
}

func TestNextYearLeadsToTheCardsThatNeedSuccessors(t *testing.T) {
	const name = "Testkartensatz der Betriebskrankenkasse für das Prüflabor im Norden"
	s := startServer(t)
	s.addBatch(name, 0)
	b := s.newTab("en")
	b.open("/batch/images?name=" + url.QueryEscape(name))
	b.screenshot("actions-images")
	b.open("/batch/next-year?name=" + url.QueryEscape(name))
	b.fill("#time", "2040-01-10")
	b.fill("#output", "next")
	b.screenshot("actions-next-year")
	b.follow("#start")
	b.waitFor("#job-ended .success")
	b.screenshot("actions-next-year-done")
	b.follow("a.primary")
	b.follow("#start")
	b.follow("#confirm")
	b.waitFor("#job-ended .success")

	successors, err := batch.Open(s.path("next-successors"))
	check(t, err)
	index, err := successors.Index()
	check(t, err)
	var categories []string
	for _, card := range index.Cards {
		categories = append(categories, card.Category)
	}
	if got, year := strings.Join(categories, " "), successors.Settings.Time.Year(); got != "082 083 084" || year != 2040 {
		t.Errorf("got successors for %s in %d, want 082 083 084 in 2040", got, year)
	}
}

func TestAWholeImageNeedsNoTemplate(t *testing.T) {
	s := startServer(t)
	s.addBatch("b", 0)
	s.post("/batch/images?name=b", url.Values{"output": {"out"}, "kind": {"card"}, "confirmed": {"yes"}})
	s.awaitJobs()
	images, err := filepath.Glob(s.path("out/*.xml"))
	if err != nil || len(images) == 0 {
		t.Fatalf("got no images: %v", err)
	}
	data, err := os.ReadFile(images[0])
	if err != nil || !strings.Contains(string(data), `<child id="MF" objectType="ADF">`) {
		t.Errorf("got %.200s and %v, want a <card>", data, err)
	}
}

func TestActionsRefuseWithAReason(t *testing.T) {
	s := startServer(t)
	outside := filepath.Dir(s.dir)
	s.addRegisteredBatch("b", filepath.Join(outside, "register.db"))
	s.write("taken/note.txt", "mine")
	s.write("taken.zip.gpg", "mine")
	s.write("mine.pdf", "%PDF- mine")
	_, public, private := newManufacturer(t)
	s.write("werk.pgp", string(public))
	for name, c := range map[string]struct{ address, form, want string }{
		"a PDF that exists":        {"/batch/pdf?name=b", "output=mine", "Replace the PDF?"},
		"a PDF outside":            {"/batch/pdf?name=b", "output=../out.pdf", "outside its working folder"},
		"a logo outside":           {"/batch/pdf?name=b", "output=out&logo=../logo.png", "outside its working folder"},
		"a bleed in words":         {"/batch/pdf?name=b", "output=out&bleed=much", "takes a number of millimetres"},
		"a folder that is taken":   {"/batch/deliver?name=b", "output=taken&confirmed=yes", "is not empty"},
		"master keys outside":      {"/batch/deliver?name=b", "output=out&masters=../keys.txt", "outside its working folder"},
		"a package without a key":  {"/batch/export?name=b", "output=out&confirmed=yes", "public key is missing"},
		"a package that exists":    {"/batch/export?name=b", "output=taken&recipient=werk.pgp&confirmed=yes", "replaces nothing"},
		"a package as images":      {"/batch/images?name=b", "output=out&kind=manufacturer", "one of the kinds"},
		"next year onto the batch": {"/batch/next-year?name=b", "output=b&time=2040-01-01", "is not empty"},
		"a PKI outside":            {"/batch/next-year?name=b", "output=out&pki=../pki", "outside its working folder"},
		"a register outside":       {"/card/replace?batch=b", "output=out&iccsn=1&why=lost&confirmed=yes", "leads out of the working folder"},
	} {
		form, err := url.ParseQuery(c.form)
		check(t, err)
		got := s.post(c.address, form)
		if s.awaitJobs(); got.Request.URL.Path == "/job" {
			got = s.get(got.Request.URL.RequestURI())
		}
		if !strings.Contains(got.body, c.want) {
			t.Errorf("%s: want %q in\n%s", name, c.want, got.body)
		}
	}
	if got := s.upload("/batch/export?name=b", url.Values{"output": {"out"}}, "recipient-upload", "secret.pgp", private); !strings.Contains(got.body, "is a private key") {
		t.Errorf("a private key is not refused:\n%s", got.body)
	}
	for _, name := range []string{"out", "out.pdf", "out.zip.gpg", "secret.pgp", "b/handed-over.txt", "../out.pdf"} {
		if s.has(name) {
			t.Errorf("a refused action has made %s", name)
		}
	}
	if got := s.get("/file?name=mine.pdf").body; got != "%PDF- mine" {
		t.Errorf("mine.pdf holds %.20q, want it unchanged", got)
	}
}

func TestAnActionRespectsTheLockOfACommand(t *testing.T) {
	s := startServer(t)
	s.addBatch("b", 1)
	b, err := batch.Open(s.path("b"))
	check(t, err)
	held, err := b.Lock()
	check(t, err)
	defer held.Close()
	s.post("/batch/export?name=b", url.Values{"output": {"out"}, "plain": {"on"}, "confirmed": {"yes"}})
	if err := s.awaitJobs().Err; err == nil || !strings.Contains(err.Error(), "in use") || s.has("out") {
		t.Errorf("got %v, want a batch that is in use, and no package", err)
	}
}

func TestAPackageLeavesOnlyAsADeliberateDownload(t *testing.T) {
	s := startServer(t)
	s.addBatch("b", 1)
	confirmed := url.Values{"confirmed": {"yes"}}
	s.post("/batch/export?name=b", url.Values{"output": {"out"}, "plain": {"on"}, "confirmed": {"yes"}})
	check(t, s.awaitJobs().Err)
	s.write("out/mine.txt", "mine")

	zipped := []byte(s.post("/batch/download?output=out", confirmed).body)
	wantInZip(t, zipped, firstICCSN+"/card.json", true)
	wantInZip(t, zipped, "mine.txt", false)
	for name, got := range map[string]answer{
		"a link that confirms": s.get("/batch/download?output=out&confirmed=yes"),
		"a link to a file":     s.get("/file?name=out/" + firstICCSN + "/card.json"),
		"the batch":            s.post("/batch/download?output=b", confirmed),
		"the batch's keys":     s.post("/batch/download?output=b/keys.csv", confirmed),
	} {
		if got.StatusCode == http.StatusOK && got.Header.Get("Content-Disposition") != "" {
			t.Errorf("%s gives a download", name)
		}
	}
}
