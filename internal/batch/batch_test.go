package batch_test

import (
	"encoding/json"
	"errors"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"github.com/tkpers/tkpers/iccsn"
	"github.com/tkpers/tkpers/internal/batch"
	"github.com/tkpers/tkpers/layout"
)

const (
	manifest = `{"format":1,"settings":{"variant":"atos","generation":"g2","time":"2026-01-31T12:00:00Z"},"count":1}`
	line     = `{"iccsn":"80276881230000000001","kvnr":"X110639491","category":"","virtual":false,"hca_locked":true,"files":{"EF.PD":"00AB"}}` + "\n"
)

var number, _ = iccsn.Parse("80276881230000000001")

// folder makes a folder from pairs of name and content.
func folder(t *testing.T, files ...string) string {
	t.Helper()
	dir := t.TempDir()
	for i := 0; i < len(files); i += 2 {
		if err := os.WriteFile(filepath.Join(dir, files[i]), []byte(files[i+1]), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	return dir
}

func record(dir string) (batch.Record, error) {
	b, err := batch.Open(dir)
	if err != nil {
		return batch.Record{}, err
	}
	index, err := b.Index()
	if err != nil {
		return batch.Record{}, err
	}
	return index.Record(number)
}

func TestRecordBothWays(t *testing.T) {
	var r batch.Record
	if err := json.Unmarshal([]byte(line), &r); err != nil {
		t.Fatal(err)
	}
	if want := (batch.State{Locked: true, Files: map[layout.Name]layout.Hex{layout.PD: {0, 0xAB}}}); !reflect.DeepEqual(r.State, want) {
		t.Errorf("got %+v, want %+v", r.State, want)
	}
	if again, err := r.AppendLine(nil); err != nil || string(again) != line {
		t.Errorf("got %s, %v", again, err)
	}
}

func TestLineIsWhatEncodingJSONGives(t *testing.T) {
	files := map[layout.Name]layout.Hex{layout.VD: {0xAB}, layout.GDO: {}, layout.PD: {0, 0xFF}}
	for _, extras := range []batch.Extras{{}, {CAN: "123123"}, {Update: &batch.State{Files: files}, Certificates: &batch.CertificateRule{Revoked: true}}} {
		r := batch.Record{Identity: batch.Identity{ICCSN: number, Category: "092"}, State: batch.State{Files: files}, Extras: extras}
		want, _ := json.Marshal(r)
		if got, err := r.AppendLine([]byte("x")); err != nil || string(got) != "x"+string(want)+"\n" {
			t.Errorf("got %s, %v\nwant %s", got, err, want)
		}
	}
}

func TestDamageIsNamed(t *testing.T) {
	for want, files := range map[string][2]string{
		"has format 3":     {`{"format":3,"settings":7}`, line},
		"states no format": {`{}`, line},
		"it has 0 cards":   {manifest, ""},
		"line 1":           {manifest, line[:40]},
		"an ICCSN twice":   {strings.Replace(manifest, `"count":1`, `"count":2`, 1), line + line},
		"not in the batch": {manifest, strings.Replace(line, "0001", "0002", 1)},
	} {
		if _, err := record(folder(t, batch.ManifestFile, files[0], batch.CardsFile, files[1])); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestReplacingKeepsTheUsersFiles(t *testing.T) {
	dir := folder(t, batch.ManifestFile, manifest, "fronts-0001.pdf", "old", "fronts-approved.pdf", "mine")
	w, err := batch.Create(dir)
	if err != nil {
		t.Fatal(err)
	}
	defer w.Discard()
	if _, err := w.Seal(batch.Settings{}, 0); err != nil {
		t.Fatal(err)
	}
	if err := w.Commit(); err != nil {
		t.Fatal(err)
	}
	entries, _ := os.ReadDir(dir)
	siblings, _ := os.ReadDir(filepath.Dir(dir))
	if len(entries) != 3 || entries[2].Name() != "fronts-approved.pdf" || len(siblings) != 1 {
		t.Errorf("the batch has %v, beside %v", entries, siblings)
	}
}

func TestWhatIsNotReplaced(t *testing.T) {
	for _, dir := range []string{
		folder(t, "thesis.tex", ""),
		folder(t, batch.ManifestFile, `{}`, batch.KeysFile, "of another program"),
		folder(t, batch.ManifestFile, manifest, batch.JournalFile, ""),
		folder(t, batch.ManifestFile, manifest, batch.PKIDir, ""),
		folder(t, batch.ManifestFile, `{"format":3}`),
	} {
		if _, err := batch.Create(dir); err == nil {
			entries, _ := os.ReadDir(dir)
			t.Errorf("a folder with %v may be replaced", entries)
		}
	}
}

func TestBackupIsNeverReplaced(t *testing.T) {
	b := &batch.Batch{Dir: t.TempDir()}
	if _, err := b.Backup(number); !errors.Is(err, batch.ErrNoBackup) {
		t.Fatal(err)
	}
	files := func(data string) map[layout.Name]layout.Hex {
		return map[layout.Name]layout.Hex{layout.PD: []byte(data)}
	}
	for _, held := range []batch.State{{Locked: true}, {Files: files("first")}, {Files: files("second")}, {}} {
		if err := b.KeepBackup(number, held); err != nil {
			t.Fatal(err)
		}
	}
	want := batch.State{Locked: true, Files: files("first")}
	if got, err := b.Backup(number); err != nil || !reflect.DeepEqual(got, want) {
		t.Errorf("got %+v, %v; want %+v", got, err, want)
	}
}
