package print_test

import (
	"context"
	"errors"
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/tkpers/tkpers/iccsn"
	"github.com/tkpers/tkpers/internal/app/print"
	"github.com/tkpers/tkpers/internal/batch"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/internal/testenv"
	"github.com/tkpers/tkpers/layout"
	"github.com/tkpers/tkpers/layout/face"
	"github.com/tkpers/tkpers/layout/vsd"
)

var settings = batch.Settings{Generation: layout.G2, Time: time.Date(2026, 3, 4, 5, 6, 7, 0, time.UTC)}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func card(vorname string) batch.Record {
	files := must(vsd.Build(&vsd.Data{
		KVNR: "X110639491", Geburtsdatum: "19250403", Geschlecht: "W",
		Titel: "Dr.", Vorname: vorname, Namenszusatz: "Gräfin", Vorsatzwort: "von", Nachname: "Œuvre-Žák",
		PLZ: "10117", Ort: "Berlin", Land: "D", Beginn: "20200101", Versichertenart: "1", WOP: "72",
		IK: "109500969", KostentraegerLand: "D", KostentraegerName: "Testkasse",
		Zuzahlungsstatus: "0", SelektivAerztlich: "9", SelektivZahnaerztlich: "9",
	}, settings.Time, vsd.Options{}))
	return batch.Record{
		Identity: batch.Identity{KVNR: "X110639491"},
		State:    batch.StateOf(layout.Card{Files: files}),
	}
}

func virtual() batch.Record {
	r := card("Virtuella")
	r.Virtual = true
	return r
}

// stage makes a batch of the records, with serial numbers from 1.
func stage(t *testing.T, records ...batch.Record) *batch.Batch {
	t.Helper()
	w := must(batch.Create(filepath.Join(t.TempDir(), "batch")))
	cards := must(w.File(batch.CardsFile))
	for i, r := range records {
		r.ICCSN = must(iccsn.New("88123", uint64(i+1)))
		must(cards.Write(must(r.AppendLine(nil))))
	}
	return must(w.Seal(settings, len(records)))
}

func write(ctx context.Context, b *batch.Batch) (print.Result, error) {
	return print.Fronts(ctx, b, face.Options{}, report.UI{})
}

// pages returns the words of each page of a PDF.
func pages(t *testing.T, path string) (texts []string) {
	t.Helper()
	out := string(testenv.Run(t, nil, "pdftotext", "-raw", path, "-"))
	for page := range strings.SplitSeq(strings.TrimSuffix(out, "\f"), "\f") {
		texts = append(texts, strings.Join(strings.Fields(page), " "))
	}
	return texts
}

func TestFrontsShowWhatTheChipsHold(t *testing.T) {
	contactless := card("Eva")
	contactless.CAN = "123123"
	b := stage(t, contactless, virtual(), card("Kriemhild Amelie Abigail Hannelore"))
	warnings := must(write(t.Context(), b)).Shortened
	const rest = " Gräfin von Œuvre-Žák Testkasse 109500969 X110639491"
	want := []string{
		"Test-Gesundheitskarte FD-VSD G 2 Versicherung Versichertennummer 123123 8027688123 0000000001 Dr. Eva" + rest,
		"Test-Gesundheitskarte FD-VSD G 2 Versicherung Versichertennummer 8027688123 0000000003 Dr. Kriemhild Amelie A. H." + rest,
	}
	if got := pages(t, b.Path("fronts.pdf")); !slices.Equal(got, want) {
		t.Errorf("got %q\nwant %q", got, want)
	}
	const warning = `card 80276881230000000003: the name is shortened to "Dr. Kriemhild Amelie A. H. Gräfin von Œuvre-Žák"`
	if len(warnings) != 1 || !strings.HasPrefix(warnings[0].String(), warning) {
		t.Errorf("warnings: %q", warnings)
	}
}

func TestFilesAreNumberedPast1000PhysicalCards(t *testing.T) {
	pageCount := regexp.MustCompile(`Pages: +(\d+)`)
	for physical, want := range map[int]map[string]int{
		0:    {},
		1000: {"fronts.pdf": 1000},
		1001: {"fronts-0001.pdf": 1000, "fronts-0002.pdf": 1},
	} {
		b := stage(t, append(slices.Repeat([]batch.Record{card("Eva")}, physical), virtual())...)
		must(write(t.Context(), b))
		got := map[string]int{}
		for _, path := range must(filepath.Glob(b.Path("*.pdf"))) {
			count := pageCount.FindSubmatch(testenv.Run(t, nil, "pdfinfo", path))
			got[filepath.Base(path)] = must(strconv.Atoi(string(count[1])))
		}
		if !maps.Equal(got, want) {
			t.Errorf("%d cards give the pages %v, want %v", physical, got, want)
		}
	}
}

func TestDamagedCardIsNamed(t *testing.T) {
	damaged := card("Eva")
	damaged.Files[layout.PD] = damaged.Files[layout.PD][:20]
	_, err := write(t.Context(), stage(t, card("Eva"), damaged))
	if err == nil || !strings.Contains(err.Error(), "80276881230000000002") || !strings.Contains(err.Error(), "EF.PD") {
		t.Errorf("got %v, want the card and its file", err)
	}
}

func TestCancel(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := write(ctx, stage(t, card("Eva"))); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

func TestStalePartsAreRemoved(t *testing.T) {
	large := stage(t, slices.Repeat([]batch.Record{card("Eva")}, 1001)...)
	small := stage(t, card("Eva"))
	dir := t.TempDir()
	printTo := func(b *batch.Batch, name string) (left []string) {
		if err := b.SaveManifest(); err != nil {
			t.Fatal(err)
		}
		must(print.Run(t.Context(), print.Options{Batch: b.Dir, Output: filepath.Join(dir, name)}, report.UI{}))
		for _, entry := range must(os.ReadDir(dir)) {
			left = append(left, entry.Name())
		}
		return left
	}
	printTo(small, "cards-2026.pdf")
	printTo(small, "cards.pdf")
	if got := printTo(large, "cards.pdf"); !slices.Equal(got, []string{"cards-0001.pdf", "cards-0002.pdf", "cards-2026.pdf"}) {
		t.Errorf("a large batch leaves %q", got)
	}
	if got := printTo(small, "cards.pdf"); !slices.Equal(got, []string{"cards-2026.pdf", "cards.pdf"}) {
		t.Errorf("a small batch leaves %q", got)
	}
}

func TestWrongUsageIsRefused(t *testing.T) {
	for name, o := range map[string]print.Options{
		"no batch":             {},
		"short CAN":            {Batch: "b", CAN: "12345"},
		"negative bleed":       {Batch: "b", Style: print.Style{Bleed: new(-1.0)}},
		"calibration of cards": {Calibrate: true, Cards: []batch.CardName{"1"}},
	} {
		if _, err := print.Run(t.Context(), o, report.UI{}); !errors.As(err, new(report.UsageError)) {
			t.Errorf("%s: got %v, want a usage error", name, err)
		}
	}
}
