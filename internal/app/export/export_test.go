package export_test

import (
	"context"
	"encoding/json"
	"errors"
	"io/fs"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/tkpers/tkpers/iccsn"
	"github.com/tkpers/tkpers/internal/app/export"
	"github.com/tkpers/tkpers/internal/batch"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/internal/sys/durable"
	"github.com/tkpers/tkpers/internal/testenv"
	"github.com/tkpers/tkpers/layout"
	"github.com/tkpers/tkpers/layout/vsd"
)

const first, third = "80276881230000000001", "80276881230000000003"

var settings = batch.Settings{Generation: layout.G21, Time: time.Date(2026, 3, 4, 5, 6, 7, 0, time.UTC)}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func card(vorname string, serial uint64) batch.Record {
	n := must(iccsn.New("88123", serial))
	files := must(vsd.Build(&vsd.Data{
		KVNR: "X110639491", Geburtsdatum: "19250403", Geschlecht: "W", Vorname: vorname, Nachname: "Œuvre-Žák",
		PLZ: "10117", Ort: "Berlin", Land: "D", Beginn: "20200101", Versichertenart: "1", WOP: "72",
		IK: "109500969", KostentraegerLand: "D", KostentraegerName: "Testkasse",
		Zuzahlungsstatus: "0", SelektivAerztlich: "9", SelektivZahnaerztlich: "9",
	}, settings.Time, vsd.Options{}))
	files[layout.GDO] = layout.File{Data: layout.BuildGDO(n)}
	return batch.Record{Identity: batch.Identity{ICCSN: n, KVNR: "X110639491"}, State: batch.StateOf(layout.Card{Files: files})}
}

// set returns a card with everything that a record can state, a virtual card and a plain one.
func set() []batch.Record {
	special, virtual := card("Eva", 1), card("Virtuella", 2)
	special.Category, special.Locked, special.CAN = "091", true, "123123"
	special.Update = &batch.State{Files: card("Danach", 1).Files}
	special.Certificates = &batch.CertificateRule{
		NotBefore: time.Date(2021, 1, 1, 0, 0, 0, 0, time.UTC), NotAfter: time.Date(2025, 9, 30, 23, 59, 59, 0, time.UTC), Revoked: true,
	}
	virtual.Virtual = true
	return []batch.Record{special, virtual, card("Kriemhild Amelie Abigail Hannelore Roswitha", 3)}
}

// options makes a batch, and names a folder that is alone in its parent.
func options(t *testing.T, records ...batch.Record) export.Options {
	t.Helper()
	w := must(batch.Create(filepath.Join(t.TempDir(), "batch")))
	cards := must(w.File(batch.CardsFile))
	for _, r := range records {
		must(cards.Write(must(r.AppendLine(nil))))
	}
	b := must(w.Seal(settings, len(records)))
	if err := b.SaveManifest(); err != nil {
		t.Fatal(err)
	}
	return export.Options{Batch: b.Dir, Kind: "manufacturer", Dir: filepath.Join(t.TempDir(), "out")}
}

// exported returns the folder of an export of [set], and its files by name.
func exported(t *testing.T) (dir string, files map[string]string) {
	t.Helper()
	o := options(t, set()...)
	must(export.Run(t.Context(), o, report.UI{}))
	files = map[string]string{}
	folder := os.DirFS(o.Dir)
	if err := fs.WalkDir(folder, ".", func(name string, entry fs.DirEntry, err error) error {
		if err == nil && !entry.IsDir() {
			files[name] = string(must(fs.ReadFile(folder, name)))
		}
		return err
	}); err != nil {
		t.Fatal(err)
	}
	return o.Dir, files
}

func TestPhysicalCardsInTheirStateBefore(t *testing.T) {
	_, files := exported(t)
	want := []string{"README.md", "SHA256SUMS", "overview.csv", "overview.xlsx"}
	for _, r := range []batch.Record{set()[0], set()[2]} {
		folder := r.ICCSN.String() + "/"
		want = append(want, folder+"card.json", folder+"front.pdf")
		for name, data := range r.Files {
			want = append(want, folder+string(name))
			if files[folder+string(name)] != string(data) {
				t.Errorf("%s%s differs from the batch", folder, name)
			}
		}
	}
	slices.Sort(want)
	if got := slices.Sorted(maps.Keys(files)); !slices.Equal(got, want) {
		t.Errorf("got %q\nwant %q", got, want)
	}
}

func TestResult(t *testing.T) {
	var warnings []string
	ui := report.UI{OnWarning: func(m report.Message) { warnings = append(warnings, m.String()) }}
	got := must(export.Run(t.Context(), options(t, set()...), ui))
	if want := (export.Result{Cards: 2, LeftOut: 1}); got != want {
		t.Errorf("got %+v, want %+v", got, want)
	}
	if want := []string{third, "the issuer's logo"}; !slices.EqualFunc(warnings, want, strings.Contains) {
		t.Errorf("got the warnings %q, want them to name %q", warnings, want)
	}
}

func TestDescription(t *testing.T) {
	_, files := exported(t)
	for n, parts := range map[string][]string{
		first: {
			`{"format":1,"iccsn":"` + first + `","kvnr":"X110639491","category":"091","generation":"g2.1","hca_locked":true,"variant":"gematik",`,
			`"pin":"123456","puk":"12345678","can":"123123",`,
			`"certificates":{"not_before":"2021-01-01T00:00:00Z","not_after":"2025-09-30T23:59:59Z","revoked":true}`,
			`{"name":"EF.GDO","folder":"MF","aid":"D2760001448000","fid":"2F02","sfi":"02","length":12}`,
			`{"name":"EF.StatusVD","folder":"DF.HCA","aid":"D27600000102","fid":"D00C","sfi":"0C","length":25}`,
		},
		third: {`"category":""`, `"hca_locked":false`, `"can":"","certificates":null`},
	} {
		got := strings.Join(strings.Fields(files[n+"/card.json"]), "")
		for _, want := range parts {
			if !strings.Contains(got, want) {
				t.Errorf("%s\nlacks %s", got, want)
			}
		}
	}
}

func TestPageExplainsEveryField(t *testing.T) {
	_, files := exported(t)
	page, description := files["README.md"], files[first+"/card.json"]
	var head struct{ Format json.Number }
	if err := json.Unmarshal([]byte(description), &head); err != nil || !strings.Contains(page, ", format "+head.Format.String()+"\n") {
		t.Errorf("the page's title lacks the format %q: %v", head.Format, err)
	}
	for _, field := range regexp.MustCompile(`"(\w+)":`).FindAllStringSubmatch(description, -1) {
		if !strings.Contains(page, "`"+field[1]+"`") {
			t.Errorf("the page does not explain %s", field[1])
		}
	}
}

func TestSha256sumChecksEveryOtherFile(t *testing.T) {
	dir, files := exported(t)
	check := exec.Command(testenv.Program(t, "sha256sum"), "--strict", "-c", "SHA256SUMS")
	check.Dir, check.Env = dir, []string{"LC_ALL=C"}
	out := string(must(check.Output()))
	for name := range files {
		if name != "SHA256SUMS" && !strings.Contains(out, name+": OK\n") {
			t.Errorf("%s is not checked", name)
		}
	}
}

func TestFrontIsOnePageOfItsCard(t *testing.T) {
	dir, _ := exported(t)
	for n, want := range map[string]string{first: "FD-VSD G 2.1 Versicherung Versichertennummer 123123 8027688123 0000000001 Eva Œuvre-Žák", third: "0000000003 Kriemhild"} {
		text := string(testenv.Run(t, nil, "pdftotext", "-raw", filepath.Join(dir, n, "front.pdf"), "-"))
		if strings.Count(text, "\f") != 1 || !strings.Contains(strings.Join(strings.Fields(text), " "), want) {
			t.Errorf("got %q, want one page with %q", text, want)
		}
	}
}

func TestSameBytesEachTime(t *testing.T) {
	_, once := exported(t)
	if _, again := exported(t); !maps.Equal(once, again) {
		t.Errorf("two exports differ:\n%s\n%s", once["SHA256SUMS"], again["SHA256SUMS"])
	}
}

func TestOnlyTheOwnerReadsKeys(t *testing.T) {
	o := options(t, card("Eva", 1))
	if err := durable.Mkdir(o.Dir, durable.SecretFolder); err != nil {
		t.Fatal(err)
	}
	must(export.Run(t.Context(), o, report.UI{}))
	testenv.CheckOwnerAlone(t, filepath.Join(o.Dir, first, "card.json"))
	testenv.CheckOwnerAlone(t, o.Dir)
}

func TestFailureLeavesNothing(t *testing.T) {
	damaged, foreign := card("Eva", 2), card("Eva", 2)
	damaged.Files[layout.PD] = damaged.Files[layout.PD][:20]
	foreign.Files["EF.Other"] = layout.Hex{1}
	for want, records := range map[string][]batch.Record{
		"EF.PD":          {card("Eva", 1), damaged},
		"EF.Other":       {card("Eva", 1), foreign},
		"an ICCSN twice": {card("Eva", 1), card("Eva", 1)},
		"has no card":    {set()[1]},
	} {
		o := options(t, records...)
		_, err := export.Run(t.Context(), o, report.UI{})
		if left := must(os.ReadDir(filepath.Dir(o.Dir))); err == nil || !strings.Contains(err.Error(), want) || len(left) > 0 {
			t.Errorf("got %v and the files %v, want %q and none", err, left, want)
		}
	}
}

func TestInterruptLeavesNothing(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	o := options(t, set()...)
	_, err := export.Run(ctx, o, report.UI{})
	if left := must(os.ReadDir(filepath.Dir(o.Dir))); !errors.Is(err, context.Canceled) || len(left) > 0 {
		t.Errorf("got %v and the files %v", err, left)
	}
}
