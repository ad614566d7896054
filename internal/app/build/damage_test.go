package build

import (
	"bytes"
	"crypto/sha256"
	"database/sql"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/tkpers/tkpers/iccsn"
	"github.com/tkpers/tkpers/internal/app/export"
	"github.com/tkpers/tkpers/internal/app/print"
	"github.com/tkpers/tkpers/internal/app/sim"
	"github.com/tkpers/tkpers/internal/app/status"
	"github.com/tkpers/tkpers/internal/batch"
	"github.com/tkpers/tkpers/internal/keys"
	"github.com/tkpers/tkpers/internal/order"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/kdf"
	"github.com/tkpers/tkpers/layout"
	"github.com/tkpers/tkpers/layout/vsd"
)

const exampleOrder = "../../../examples/order.csv"

var firstExample = must(iccsn.Parse("80276881230000000001"))

// use runs the commands that need no reader on a batch, and returns their errors by name.
func use(t *testing.T, dir string) map[string]error {
	ctx, ui, errs := t.Context(), report.UI{}, map[string]error{}
	_, errs["status"] = status.Run(ctx, status.Options{Batch: dir}, ui)
	_, errs["pdf"] = print.Run(ctx, print.Options{Batch: dir}, ui)
	_, errs["sim"] = sim.Make(sim.Options{Batch: dir, ICCSN: batch.NameOf(firstExample)}, ui)
	_, errs["export"] = export.Run(ctx, export.Options{Batch: dir, Kind: "manufacturer", Dir: filepath.Join(t.TempDir(), "out")}, ui)
	return errs
}

// edited returns a copy of a batch with one entry changed.
func edited(t *testing.T, b *batch.Batch, name string, edit func(string) string) string {
	dir := t.TempDir()
	must(0, os.CopyFS(dir, os.DirFS(b.Dir)))
	write(t, filepath.Join(dir, name), edit(string(must(os.ReadFile(b.Path(name))))))
	return dir
}

// asFormat1 returns a copy of a batch without its identity and checksums.
func asFormat1(t *testing.T, b *batch.Batch) *batch.Batch {
	manifest := b.Manifest
	manifest.Format, manifest.ID = 1, ""
	dir := edited(t, b, batch.ManifestFile, func(string) string { return string(must(json.Marshal(manifest))) })
	must(0, os.Remove(filepath.Join(dir, batch.ChecksumsFile)))
	return must(batch.Open(dir))
}

// digitAfter changes the digit that lies some way behind a mark.
func digitAfter(mark string, distance int) func(string) string {
	return func(text string) string {
		at, digit := strings.Index(text, mark)+len(mark)+distance, "1"
		if text[at] == '1' {
			digit = "0"
		}
		return text[:at] + digit + text[at+1:]
	}
}

func secondLineIsFirst(text string) string {
	lines := strings.SplitAfter(text, "\n")
	lines[1] = lines[0]
	return strings.Join(lines, "")
}

func swapLines(text string) string {
	lines := strings.SplitAfter(text, "\n")
	slices.Reverse(lines[:2])
	return strings.Join(lines, "")
}

func TestDamagedPartIsRefusedByThoseWhoUseIt(t *testing.T) {
	t.Parallel()
	b, _ := built(t, exampleOrder, flags)
	old := asFormat1(t, b)
	otherFlags := flags
	otherFlags.Variant = "atos"
	other, _ := built(t, exampleOrder, otherFlags)
	others := func(name string) func(string) string {
		return func(string) string { return string(must(os.ReadFile(other.Path(name)))) }
	}
	const all = "status pdf sim export"
	for name, c := range map[string]struct {
		batch          *batch.Batch
		entry          string
		edit           func(string) string
		refusing, want string
	}{
		"a digit of the time":           {b, batch.CardsFile, digitAfter(`"EF.StatusVD":"`, 9), all, "cards.jsonl is damaged in line 1"},
		"a copied line":                 {b, batch.CardsFile, secondLineIsFirst, all, "cards.jsonl is damaged in line 2"},
		"swapped lines":                 {b, batch.CardsFile, swapLines, all, "cards.jsonl is damaged in line 1"},
		"a setting":                     {b, batch.ManifestFile, digitAfter(`"time": "`, 3), all, "batch.json is damaged"},
		"the format":                    {b, batch.ManifestFile, digitAfter(`"format": `, 0), all, "batch.json is damaged"},
		"another's manifest":            {b, batch.ManifestFile, others(batch.ManifestFile), all, "two batches"},
		"a checksum":                    {b, batch.ChecksumsFile, digitAfter(`"cards": "`, 0), all, "checksums.json is damaged"},
		"a digit of a key":              {b, batch.KeysFile, digitAfter("0001,", 3), "export", "keys.csv is damaged"},
		"another's keys":                {b, batch.KeysFile, others(batch.KeysFile), "export", "keys.csv is damaged"},
		"an edited list":                {b, batch.OrderFile, strings.ToUpper, "", ""},
		"format 1, an open transaction": {old, batch.CardsFile, digitAfter(`"EF.StatusVD":"`, 1), all, "EF.StatusVD shows an open transaction"},
		"format 1, the time":            {old, batch.CardsFile, digitAfter(`"EF.StatusVD":"`, 9), all, "EF.StatusVD has another time"},
		"format 1, a version":           {old, batch.CardsFile, digitAfter(`"EF.StatusVD":"`, 33), all, "other versions"},
		"format 1, EF.GDO":              {old, batch.CardsFile, digitAfter(`"EF.GDO":"`, 18), all, "EF.GDO holds another ICCSN"},
		"format 1, EF.PD":               {old, batch.CardsFile, digitAfter(`"EF.PD":"`, 200), all, "EF.PD"},
		"format 1, a copied line":       {old, batch.CardsFile, secondLineIsFirst, all, "an ICCSN twice"},
		"format 1, a digit of a key":    {old, batch.KeysFile, digitAfter("0001,", 3), "export", "keys.csv is damaged"},
		"format 1, another's keys":      {old, batch.KeysFile, others(batch.KeysFile), "export", "keys.csv is damaged"},
	} {
		t.Run(name, func(t *testing.T) {
			for command, err := range use(t, edited(t, c.batch, c.entry, c.edit)) {
				switch refuses := strings.Contains(c.refusing, command); {
				case refuses && (err == nil || !strings.Contains(err.Error(), c.want)):
					t.Errorf("%s: got %v, want %q", command, err, c.want)
				case !refuses && err != nil:
					t.Errorf("%s does not use the part, and got %v", command, err)
				}
			}
		})
	}
}

func TestLineEndsAreNoDamage(t *testing.T) {
	b, _ := built(t, exampleOrder, flags)
	for _, b := range []*batch.Batch{asFormat1(t, b), b} {
		for _, path := range slices.Concat(must(filepath.Glob(b.Path("*.json*"))), []string{b.Path(batch.KeysFile)}) {
			text := strings.TrimSpace(string(must(os.ReadFile(path))))
			write(t, path, "\uFEFF"+strings.ReplaceAll(text, "\n", "\r\n"))
		}
		for command, err := range use(t, b.Dir) {
			if err != nil {
				t.Errorf("format %d, %s: %v", b.Format, command, err)
			}
		}
	}
}

func TestHoldersAndIndexAgreeWithTheRecords(t *testing.T) {
	example, _ := built(t, exampleOrder, flags)
	large, _ := built(t, manyRows(t, 600), flags)
	update, _ := built(t, orderFile(t, "Kategorie;"+header, "091;"+person), withRange())
	for _, b := range []*batch.Batch{example, asFormat1(t, example), large, update} {
		var holders []batch.Holder
		entries := must(b.Index()).Cards
		for r, err := range b.Records() {
			data := must(vsd.Parse(must(r, err).Card(b.Settings.Generation)))
			if e := entries[len(holders)]; e.Identity != r.Identity || (e.Update == nil) != (r.Update == nil) {
				t.Errorf("the index has %+v for %+v", e, r)
			}
			holders = append(holders, batch.Holder{Identity: r.Identity, Name: data.FullName()})
		}
		if got := must(b.Holders()); !slices.Equal(got, holders) {
			t.Errorf("got %v, want %v", got, holders)
		}
	}
}

func withRange() order.Options {
	options := flags
	options.KVNRPrefix = "A0106"
	return options
}

func TestStoredKeysAreChecked(t *testing.T) {
	b, _ := built(t, exampleOrder, flags)
	want := must(must(b.Keyring(keys.Options{})).Keys(firstExample))
	b.MasterKeys = keys.CheckValuesOf(kdf.New(kdf.Atos))
	must(0, b.SaveManifest())
	stored := func(dir string) (kdf.Keys, error) {
		return must(must(batch.Open(dir)).Keyring(keys.Options{})).Keys(firstExample)
	}
	if got, err := stored(b.Dir); err != nil || got != want {
		t.Errorf("got %v, %v; want the keys of keys.csv", got, err)
	}
	for name, dir := range map[string]string{
		"a changed digit": edited(t, b, batch.KeysFile, digitAfter("0001,", 3)),
		"format 1, published keys in place of own ones": asFormat1(t, b).Dir,
	} {
		if _, err := stored(dir); !errors.Is(err, batch.ErrDamaged) {
			t.Errorf("%s: got %v, want damage", name, err)
		}
		if must(must(batch.Open(dir)).Keyring(keys.Options{})).CheckDamage() == nil {
			t.Errorf("%s is not found before the first card", name)
		}
	}
}

func TestListOfADamagedBatchIsRefused(t *testing.T) {
	b, _ := built(t, exampleOrder, flags)
	list := filepath.Join(edited(t, b, batch.ManifestFile, digitAfter(`"time": "`, 3)), batch.OrderFile)
	if _, err := Run(t.Context(), Options{Order: list, Dir: t.TempDir()}, report.UI{}); !errors.Is(err, batch.ErrDamaged) {
		t.Errorf("got %v, want damage", err)
	}
}

func TestDraftWithADamagedManifestIsReplaced(t *testing.T) {
	o := officeWithDraft(t)
	write(t, o.path("a/batch.json"), `{"format":`)
	o.build("1:0001 2:0002", "a", "", "")
	o.wantSound()

	write(t, o.path("a/batch.json"), `{"format":`)
	write(t, o.path("a/checksums.json"), `{"format":3}`)
	if err := o.rebuild(); err == nil || !strings.Contains(err.Error(), "has format 3") {
		t.Errorf("a newer batch gave %v", err)
	}
}

func TestRegisterKnowsABatchWithOtherLineEnds(t *testing.T) {
	o := officeWithDraft(t)
	cards := o.path("a/cards.jsonl")
	changeLineEnds := func() {
		write(t, cards, "\uFEFF"+strings.ReplaceAll(strings.TrimSpace(string(must(os.ReadFile(cards)))), "\n", "\r\n"))
	}
	changeLineEnds()
	o.build("1:0001 2:0002", "a", "", "")
	changeLineEnds()
	o.do(o.release())
	o.wantRegistered("")
}

func TestRegisterKnowsABatchByItsVeryBytes(t *testing.T) {
	o := officeWithDraft(t)
	cards := o.path("a/cards.jsonl")
	text := strings.ReplaceAll(string(must(os.ReadFile(cards))), "\n", "\r\n")
	write(t, cards, text)
	db := must(sql.Open("sqlite", o.flags.Register))
	must(db.ExecContext(t.Context(), "UPDATE batches SET replaceable = 0, digest = ?", fmt.Sprintf("%x", sha256.Sum256([]byte(text)))))
	o.do(db.Close())
	o.do(o.release())
	o.wantRegistered("")
}

func TestPrivateKeyBelongsToItsCertificate(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	options := Options{Order: manyRows(t, 2), Dir: filepath.Join(dir, "batch"), Settings: flags, NoPDF: true, PKI: filepath.Join(dir, "ca")}
	must(Run(t.Context(), options, report.UI{}))
	old := asFormat1(t, must(batch.Open(options.Dir)))
	exported := func(dir string) error {
		_, err := export.Run(t.Context(), export.Options{Batch: dir, Kind: "files", Dir: t.TempDir()}, report.UI{})
		return err
	}
	must(0, exported(old.Dir))
	cards := must(old.Index()).Cards
	for _, path := range must(filepath.Glob(old.Path(batch.PrivateKeysDir + "/" + cards[1].ICCSN.String() + "/*"))) {
		name := batch.PrivateKeyFile(cards[0].ICCSN, layout.PrivateKey{Name: strings.TrimSuffix(filepath.Base(path), ".pem")})
		if err := exported(edited(t, old, name, func(string) string { return string(must(os.ReadFile(path))) })); !errors.Is(err, batch.ErrDamaged) {
			t.Errorf("another card's %s: got %v, want damage", name, err)
		}
	}
}

func TestStatusDoubtsAJournalWithoutBackups(t *testing.T) {
	b, _ := built(t, exampleOrder, flags)
	old := asFormat1(t, b)
	// The line has a byte order mark and no line end, as an editor may leave it.
	write(t, old.Path(batch.JournalFile), "\uFEFF"+`{"format":1,"iccsn":"80276881230000000001","action":"write","result":"done"}`)
	warnings := func() (n int) {
		must(status.Run(t.Context(), status.Options{Batch: old.Dir}, report.UI{OnWarning: func(report.Message) { n++ }}))
		return n
	}
	if n := warnings(); n != 1 {
		t.Errorf("%d warnings without the backup", n)
	}
	must(0, old.KeepBackup(firstExample, batch.State{}))
	if n := warnings(); n != 0 {
		t.Errorf("%d warnings with the backup", n)
	}
}

func TestBackupBelongsToItsBatch(t *testing.T) {
	b, _ := built(t, exampleOrder, flags)
	twin, _ := built(t, exampleOrder, flags)
	old := asFormat1(t, b)
	name := batch.BackupDir + "/" + firstExample.String() + ".json"
	held := batch.State{Files: map[layout.Name]layout.Hex{layout.PD: {0xAB}}}
	for _, b := range []*batch.Batch{b, twin, old} {
		must(0, b.KeepBackup(firstExample, held))
		must(b.Backup(firstExample))
	}
	if saved := must(os.ReadFile(old.Path(name))); !bytes.Contains(saved, []byte(`"format": 1`)) {
		t.Errorf("a batch of format 1 got the backup %s", saved)
	}
	for what, edit := range map[string]func(string) string{
		"a changed digit": digitAfter(`"EF.PD": "`, 0),
		"a twin's":        func(string) string { return string(must(os.ReadFile(twin.Path(name)))) },
		"an unbound one":  func(string) string { return string(must(os.ReadFile(old.Path(name)))) },
	} {
		if _, err := must(batch.Open(edited(t, b, name, edit))).Backup(firstExample); err == nil || errors.Is(err, batch.ErrNoBackup) {
			t.Errorf("%s: got %v, want a refusal", what, err)
		}
	}
}
