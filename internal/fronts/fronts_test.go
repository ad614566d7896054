package fronts_test

import (
	"context"
	"errors"
	"maps"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/tkpers/tkpers/iccsn"
	"github.com/tkpers/tkpers/internal/batch"
	"github.com/tkpers/tkpers/internal/fronts"
	"github.com/tkpers/tkpers/internal/testenv"
	"github.com/tkpers/tkpers/layout"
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
	warnings := must(fronts.Write(t.Context(), b, nil))
	const rest = " Gräfin von Œuvre-Žák Testkasse 109500969 X110639491 Versicherung Versichertennummer"
	want := []string{
		"Test-Gesundheitskarte 123123 FD-VSD G 2 8027688123 0000000001 Dr. Eva" + rest,
		"Test-Gesundheitskarte FD-VSD G 2 8027688123 0000000003 Dr. Kriemhild Amelie A. H." + rest,
	}
	if got := pages(t, b.Path("fronts.pdf")); !slices.Equal(got, want) {
		t.Errorf("got %q\nwant %q", got, want)
	}
	const warning = `card 80276881230000000003: the name is shortened to "Dr. Kriemhild Amelie A. H. Gräfin von Œuvre-Žák"`
	if len(warnings) != 1 || !strings.HasPrefix(warnings[0], warning) {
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
		must(fronts.Write(t.Context(), b, nil))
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
	_, err := fronts.Write(t.Context(), stage(t, card("Eva"), damaged), nil)
	if err == nil || !strings.Contains(err.Error(), "80276881230000000002") || !strings.Contains(err.Error(), "EF.PD") {
		t.Errorf("got %v, want the card and its file", err)
	}
}

func TestCancel(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := fronts.Write(ctx, stage(t, card("Eva")), nil); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}
