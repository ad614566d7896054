package web

import (
	"bytes"
	"encoding/csv"
	"image"
	"image/color"
	"image/draw"
	"image/png"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/tkpers/tkpers/internal/app/build"
	"github.com/tkpers/tkpers/internal/app/print"
	"github.com/tkpers/tkpers/internal/app/replace"
	"github.com/tkpers/tkpers/internal/batch"
	"github.com/tkpers/tkpers/internal/batch/journal"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/internal/testenv"
	"github.com/tkpers/tkpers/internal/web/site"
)

// The cards of addOddBatch. The first has a category, emergency data and a photo, and the second a long name with markup.
const (
	fullCard = "80276881230000000001"
	oddCard  = "80276881230000000002"
	oddName  = `<img src=x onerror="alert(1)">Größenwahn`
)

// addOddBatch builds the batch "odd", whose logo and photo are blue.
func (s *server) addOddBatch() {
	s.t.Helper()
	blue := image.NewRGBA(image.Rect(0, 0, 60, 60))
	draw.Draw(blue, blue.Bounds(), image.NewUniform(color.RGBA{B: 255, A: 255}), image.Point{}, draw.Src)
	var picture bytes.Buffer
	check(s.t, png.Encode(&picture, blue))
	logo := s.write("blue.png", picture.String())
	rows := s.write("odd.csv", "Vorname;Nachname;Geburtsdatum;Geschlecht;PLZ;Ort;Versichertenart;Beginn;WOP;Kategorie;NFD;DPE;Foto\n"+
		"Erika;Mustermann;19640812;W;10117;Berlin;1;20200101;72;010;auto;auto;blue.png\n"+
		`Maximiliane-Friederike;"`+strings.ReplaceAll(oddName, `"`, `""`)+`";19700101;W;10117;Berlin;1;20200101;72;;;;`+"\n")
	settings := testSettings
	settings.Register = s.path("numbers.db")
	built, err := build.Run(s.t.Context(), build.Options{
		Order: rows, Dir: s.path("odd"), NoPDF: true, Settings: settings, Print: print.Style{Logo: &logo},
	}, report.UI{})
	if err != nil || len(built.Faults) > 0 {
		s.t.Fatalf("building: %v, with the faults %v", err, built.Faults)
	}
}

func cardAddress(path, batch, iccsn string) string {
	return site.Link(path, "batch", batch, "iccsn", iccsn)
}

func TestABatchIsPagedAndSearched(t *testing.T) {
	s := startServer(t)
	s.addBatch("tu", 0)
	b := s.newTab("de")
	b.open("/batch?name=tu")
	for selector, want := range map[string]string{"#facts": "TU", "#stage": "bereit", "#totals": "Virtuell: 12", "#steps .primary": "Karten schreiben"} {
		b.waitForText(selector, want)
	}
	b.waitUntil(`[...document.querySelectorAll("img.front")].filter(e => e.naturalWidth > 0).length == 24`)
	b.screenshot("batch")
	first := b.text("#fronts li")
	b.follow("a[rel=next]")
	if next := b.text("#fronts li"); next == first {
		t.Errorf("the second page begins as the first, with %q", first)
	}

	name := b.text("#fronts .holder")
	b.fill("#q", strings.ToUpper(name))
	b.follow("#search")
	b.waitForText("#matches", "Gefundene Karten: 1 von")
	b.follow("#fronts a")
	b.waitForText("h1", name)
	b.screenshot("card-of-set")

	b.follow("#to-batch")
	b.follow(`#totals a[href*=virtual]`)
	if fronts, absent := b.count("img.front"), b.count(".front.absent"); fronts > 0 || absent == 0 {
		t.Errorf("the virtual cards have %d fronts and %d gaps, want only gaps", fronts, absent)
	}
	b.screenshot("batch-virtual")
	b.fill("#category", "010")
	b.follow("#search")
	b.waitFor("#no-match")
	b.screenshot("batch-no-match")
}

func TestACardShowsAllButItsKeys(t *testing.T) {
	s := startServer(t)
	s.addOddBatch()
	opened, err := batch.Open(s.path("odd"))
	check(t, err)
	index, err := opened.Index()
	check(t, err)
	log, err := journal.Of(opened)
	check(t, err)
	for _, e := range []journal.Entry{
		{Result: journal.Started}, {Result: journal.Failed, Code: journal.Removed, Reason: "stored in English"},
		{Result: journal.Started}, {Result: journal.Done},
	} {
		e.ICCSN, e.Action, e.Reader = index.Cards[0].ICCSN, journal.Write, "Reader 1"
		check(t, log.Append(e))
	}
	_, err = replace.Run(t.Context(), replace.Options{
		Batch: s.path("odd"), Dir: s.path("again"), Cards: []batch.CardName{oddCard}, Why: batch.Spoiled, NoPDF: true,
	}, report.UI{})
	check(t, err)

	b := s.newTab("de")
	b.open(cardAddress("/card", "odd", fullCard))
	for selector, want := range map[string]string{
		"#facts": "Geschrieben", "#data": "Mitglied", "#update": "Nachher", "#nfd": "Diagnose", "#dpe": "Erika", "#history": "zu früh gezogen",
	} {
		if got := b.text(selector); !strings.Contains(got, want) {
			t.Errorf("%s shows %q, want %q in it", selector, got, want)
		}
	}
	if got := b.count("#history tbody tr"); got != 2 {
		t.Errorf("the history has %d rows, want one for each of 2 tries", got)
	}
	// The policies must let the picture show the logo and the photo that it holds.
	const colourAt = `(canvas => (canvas.drawImage(document.querySelector("#front"), 0, 0, 85.6, 54),
		[[8, 8], [70, 28]].map(([x, y]) => canvas.getImageData(x, y, 1, 1).data).map(c => c[0] < 20 && c[2] > 235)))(new OffscreenCanvas(86, 54).getContext("2d"))`
	if blue := evaluate[[]bool](b, colourAt); !blue[0] || !blue[1] {
		t.Errorf("logo and photo are blue: %v, want both", blue)
	}
	b.screenshot("card")

	b.follow("#next")
	b.waitForText("h1", oddName)
	b.screenshot("card-replaced")
	b.follow("#successor")
	b.waitForText("#facts", oddCard)

	english := s.newTab("en")
	english.open("/batch?name=odd")
	english.waitForText("#totals", "Replaced: 1")
	english.waitForText("#steps .primary", "papers")
	english.screenshot("batch-odd")

	file, err := os.ReadFile(s.path("odd/" + batch.KeysFile))
	check(t, err)
	keys, err := csv.NewReader(bytes.NewReader(file)).ReadAll()
	check(t, err)
	for _, address := range []string{"/batch?name=odd", cardAddress("/card", "odd", fullCard), cardAddress("/front", "odd", fullCard)} {
		shown := strings.ToUpper(s.get(address).body)
		for i, key := range keys[1][1:] {
			if strings.Contains(shown, strings.ToUpper(key)) {
				t.Errorf("%s shows %s", address, keys[0][i+1])
			}
		}
	}
}

func TestAReleasedBatchShowsItsCertificates(t *testing.T) {
	s := startServer(t)
	check(t, os.CopyFS(s.path("old"), os.DirFS("../../cmd/tkpers/testdata/released/batch")))
	if got := s.get("/batch?name=old&q=a010600019").body; !strings.Contains(got, "Cards found: 1 of 3") {
		t.Errorf("the search for a KVNR does not find one card:\n%s", got)
	}
	got := s.get(cardAddress("/card", "old", "80276881230000000002")).body
	for _, want := range []string{"EF.C.CH.AUT.R2048", "EF.C.CH.ENC.E256", "EF.C.eGK.AUT_CVC.E256", "TEST-ONLY"} {
		if !strings.Contains(got, want) {
			t.Errorf("the card's page lacks %q", want)
		}
	}
}

func TestTheNextRequestSeesARebuild(t *testing.T) {
	s := startServer(t)
	for _, count := range []int{2, 3} {
		s.addBatch("b", count)
		if got := strings.Count(s.get("/batch?name=b&q=8027").body, `src="/front`); got != count {
			t.Errorf("the page has %d fronts, want %d", got, count)
		}
		check(t, os.Remove(s.path("b.xlsx")))
	}
}

func TestWhatIsWrongWithABatchIsNamed(t *testing.T) {
	s := startServer(t)
	s.addOddBatch()
	expect := func(address string, status int, text string) {
		t.Helper()
		if got := s.get(address); got.StatusCode != status || !strings.Contains(got.body, text) {
			t.Errorf("%s: got status %d, want %d and %q in:\n%s", address, got.StatusCode, status, text, got.body)
		}
	}
	expect("/batch?name=none", http.StatusUnprocessableEntity, "There is no batch in none")
	expect(cardAddress("/card", "odd", "123"), http.StatusUnprocessableEntity, "has 20 digits")
	expect(cardAddress("/card", "odd", "80276881239999999999"), http.StatusUnprocessableEntity, "not in the batch odd")
	expect(cardAddress("/front", "../odd", fullCard), http.StatusForbidden, "nothing outside")

	s.write("odd/fronts-artwork/logo.png", "another file")
	expect("/batch?name=odd", http.StatusOK, "logo.png is damaged")
	expect(cardAddress("/card", "odd", fullCard), http.StatusOK, "logo.png is damaged")

	cards, err := os.ReadFile(s.path("odd/cards.jsonl"))
	check(t, err)
	s.write("odd/cards.jsonl", strings.Replace(string(cards), oddCard, oddCard+"0", 1))
	expect("/batch?name=odd", http.StatusUnprocessableEntity, filepath.Join("odd", "cards.jsonl")+" is damaged in line 2")

	moved := t.TempDir() + "/cards.jsonl"
	check(t, os.WriteFile(moved, cards, 0o666))
	check(t, os.Remove(s.path("odd/cards.jsonl")))
	testenv.Symlink(t, moved, s.path("odd/cards.jsonl"))
	expect(cardAddress("/front", "odd", fullCard), http.StatusForbidden, "nothing outside")
}
