package journal_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/tkpers/tkpers/iccsn"
	"github.com/tkpers/tkpers/internal/batch/journal"
)

const line = `{"format":1,"time":"2026-01-31T12:00:00Z","iccsn":"80276881230000000001","action":"write","result":"started"}` + "\n"

func open(t *testing.T, content string) (*journal.Journal, string, error) {
	t.Helper()
	path := filepath.Join(t.TempDir(), "journal.jsonl")
	if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
		t.Fatal(err)
	}
	j, err := journal.Open(path, "")
	return j, path, err
}

func TestTornLastLine(t *testing.T) {
	n, _ := iccsn.Parse("80276881230000000001")
	done := strings.Replace(line, "started", "done", 1)
	zeros := strings.Repeat("\x00", 4096)
	tails := map[string]journal.Result{
		zeros: journal.Started, done[:40] + zeros: journal.Started, zeros[:40] + done[40:]: journal.Started,
		strings.TrimSpace(done): journal.Done,
	}
	for cut := range len(done) - 1 {
		tails[done[:cut]] = journal.Started
	}
	for tail, want := range tails {
		j, path, err := open(t, line+tail)
		if err != nil || j.Card(n).Last.Result != want {
			t.Fatalf("%q: %v, want %s", tail, err, want)
		}
		if err := j.Append(journal.Entry{ICCSN: n, Action: journal.Write, Result: journal.Failed}); err != nil {
			t.Fatal(err)
		}
		data, _ := os.ReadFile(path)
		if j, err = journal.Open(path, ""); err != nil || j.Card(n).Last.Result != journal.Failed || !strings.HasPrefix(string(data), line) {
			t.Errorf("%q: %v in %s", tail, err, data)
		}
	}
}

func TestRefusals(t *testing.T) {
	for content, want := range map[string]string{
		line + "rubbish\n" + line:       "line 2",
		`{"format":3,"iccsn":7}` + "\n": "format 3",
		"\x00\n" + line:                 "line 1",
		"{}\n":                          "not a journal entry",
	} {
		if _, _, err := open(t, content); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", content, err, want)
		}
	}
}
