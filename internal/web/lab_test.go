package web

import (
	"encoding/csv"
	"net/http"
	"net/url"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/tkpers/tkpers/internal/app/build"
	"github.com/tkpers/tkpers/internal/app/export"
	"github.com/tkpers/tkpers/internal/app/plan"
	"github.com/tkpers/tkpers/internal/app/sim"
	"github.com/tkpers/tkpers/internal/batch"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/internal/testenv"
	"github.com/tkpers/tkpers/internal/testenv/pcscd"
	"github.com/tkpers/tkpers/writer/virtual"
)

// TestLab has a pcscd of its own throughout, since the lab's forms list the readers.
func TestLab(t *testing.T) {
	t.Parallel()
	pcscd.Run(t, func(t *testing.T, d *pcscd.Daemon) {
		s := startServer(t)
		_, err := plan.Init(t.Context(), plan.InitOptions{Path: s.path("set.xlsx"), Set: "provider", Seed: 1, Settings: testSettings}, report.UI{})
		check(t, err)
		_, err = build.Run(t.Context(), build.Options{Order: s.path("set.xlsx"), Dir: s.path("set"), NoPDF: true}, report.UI{})
		check(t, err)
		_, err = export.Run(t.Context(), export.Options{Batch: s.path("set"), Kind: "cardimage", Dir: s.path("images")}, report.UI{})
		check(t, err)
		images, err := filepath.Glob(s.path("images/*.xml"))
		check(t, err)

		b := s.newTab("de-DE")
		labReadsACardAndAStack(b, d.Readers[1], images)
		labTakesInImages(b, images)
		d.Stop()
		b.follow("#language")
		labReadsAnImageWithoutAReader(b, images[0])
	})
}

func chipOfImage(t *testing.T, image string) virtual.Chip {
	t.Helper()
	chip, err := sim.Make(sim.Options{Image: image}, report.UI{})
	check(t, err)
	return chip
}

// labReport writes the report of the run that is shown, and returns the text of its PDF.
func labReport(b *tab) string {
	b.t.Helper()
	b.fill("#tester", "Erika Muster")
	b.follow("#report")
	workbook := b.text("#reports li:last-child")
	if got := b.server.get("/file?name=" + url.QueryEscape(workbook)); got.StatusCode != http.StatusOK || !strings.HasPrefix(got.body, "PK") {
		b.t.Errorf("%s: got status %d, want a workbook", workbook, got.StatusCode)
	}
	return string(testenv.Run(b.t, nil, testenv.Program(b.t, "pdftotext"), b.server.path(b.text("#reports li:nth-last-child(2)")), "-"))
}

func labWants(t *testing.T, what, text string, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if !strings.Contains(text, part) {
			t.Errorf("%s lacks %q:\n%s", what, part, text)
		}
	}
}

func labReadsACardAndAStack(b *tab, reader *pcscd.Reader, images []string) {
	t := b.t
	const wrongPIN = "97531864"
	pull := reader.Insert(chipOfImage(t, images[0]))
	b.open("/lab/card")
	b.screenshot("lab-card-form")
	pinIsNowhere := func() {
		t.Helper()
		if page := evaluate[string](b, "document.documentElement.outerHTML + location.href"); strings.Contains(page, wrongPIN) {
			t.Errorf("the PIN is in %s", b.address())
		}
	}
	b.fill("#pin", wrongPIN)
	b.fill("#batch", "no such batch")
	b.follow("#start")
	b.waitForText(".notice.error", "no such batch")
	pinIsNowhere()

	b.fill("#pin", wrongPIN)
	b.fill("#batch", "set")
	b.follow("#start")
	b.waitForText(".notice.error", "PIN")
	b.waitUntil(element("#front") + ".naturalWidth > 0")
	b.waitUntil(element(`[data-rule=keys][data-result=pass]`))
	pinIsNowhere()
	labWants(t, "the card's report", labReport(b), "Prüfbericht zu einer Karte", "Erika Muster")
	b.screenshot("lab-card")

	pull()
	b.open("/lab/set")
	b.fill("#reader", reader.Name)
	b.fill("#set", "provider")
	b.fill("#list", "set/"+batch.OrderFile)
	b.screenshot("lab-set-form")
	b.follow("#start")
	b.waitFor(`#tally[data-read="0"]`)
	reader.Insert(chipOfImage(t, images[1]))
	b.waitFor("#grid [data-state=filled]") // without a reload
	b.screenshot("lab-stack")
	b.open("/lab")
	b.screenshot("lab")
	b.follow("#runs a")
	if got := b.count("#grid [data-state=filled]"); got != 1 {
		t.Errorf("after a return to the run, got %d filled places, want 1", got)
	}
	b.follow("#finish")
	b.waitFor(".overall[data-result=fail]")
	labWants(t, "the stack's report", labReport(b), "Karten im Kartenleser", "1 gelesen")
}

func labTakesInImages(b *tab, images []string) {
	t := b.t
	b.open("/lab/set")
	b.click("#from-upload")
	b.choose("#upload", append(images[1:], b.server.write("broken.xml", "<card"))...)
	b.fill("#set", "provider")
	b.follow("#start")
	b.waitForText("[data-rule=readable][data-result=fail]", "broken.xml")
	if filled, missing := b.count("#grid [data-state=filled]"), b.count("#grid [data-state=missing]"); filled != len(images)-1 || missing != 1 {
		t.Errorf("got %d filled and %d missing places, want %d and 1", filled, missing, len(images)-1)
	}
	b.screenshot("lab-set")

	b.follow("#again")
	b.click("#from-folder")
	b.fill("#name", "images")
	b.choose("#list-upload", b.server.path("set/"+batch.OrderFile))
	b.follow("#start")
	b.waitFor("[data-rule=complete][data-result=pass]")
	b.waitFor("[data-rule=list-complete][data-result=pass]")
}

func labReadsAnImageWithoutAReader(b *tab, image string) {
	b.open("/lab/card")
	b.waitFor("#no-reader .advice")
	b.screenshot("lab-no-reader")
	b.choose("#upload", image)
	b.fill("#variant", "atos")
	b.follow("#start")
	b.waitFor("[data-variant=gematik]")
	b.waitForText("#vsd", "Testkasse")
	labWants(b.t, "the image's report", labReport(b), "Test report on a card")

	outside := filepath.Join(filepath.Dir(b.server.dir), "outside.xml")
	check(b.t, os.Rename(image, outside))
	testenv.Symlink(b.t, outside, image)
	for address, name := range map[string]string{"/lab/card": "../outside.xml", "/lab/set": "images", "/lab/keys": "images/" + filepath.Base(image)} {
		got := b.server.post(address, url.Values{"from": {"folder"}, "name": {name}, "set": {"tu"}})
		labWants(b.t, address, got.body, "nothing outside its working folder")
	}
}

func TestLabExplainsWrongKeysAndShowsNone(t *testing.T) {
	s := startServer(t)
	s.addBatch("batch", 3)
	list, err := os.ReadFile(s.path("batch/" + batch.KeysFile))
	check(t, err)
	rows, err := csv.NewReader(strings.NewReader(string(list))).ReadAll()
	check(t, err)
	last := len(rows[0]) - 1
	rows[1][last-1], rows[1][last] = rows[1][last], rows[1][last-1]
	rows[2][last] = rows[2][last][1:]
	rows[3][0] = rows[3][last] // a key in place of the ICCSN
	var wrong strings.Builder
	check(t, csv.NewWriter(&wrong).WriteAll(rows))

	b := s.newTab("en")
	b.open("/lab/keys")
	b.follow("#start")
	b.waitForText(".notice.error", "No file was chosen")
	b.screenshot("lab-keys-form")
	b.choose("#upload", s.write("a key list from the manufacturer, with a name as long as such names are, final (2).csv", wrong.String()))
	b.follow("#start")
	labWants(t, "the page", b.text("#mismatches"), "ENC and MAC swapped", "from position 1")
	b.waitForText(".notice.warning", "this looks like a key")
	paper := labReport(b)
	labWants(t, "the report", paper, "Overall result: fail", "ENC and MAC swapped")
	b.screenshot("lab-keys")

	shown := strings.ToUpper(s.get(b.address()).body + paper)
	for _, key := range regexp.MustCompile(`[0-9A-F]{32,}`).FindAllString(string(list), -1) {
		for piece := key; len(piece) >= 10; piece = piece[1:] {
			if strings.Contains(shown, piece[:10]) {
				t.Fatalf("the page or its report has %s, which is part of a key", piece[:10])
			}
		}
	}
}
