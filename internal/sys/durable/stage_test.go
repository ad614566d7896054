package durable_test

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/tkpers/tkpers/internal/sys/durable"
)

func TestCommitSparesWhatCameMeanwhile(t *testing.T) {
	for _, intruder := range []string{"out", "out/thesis.tex"} {
		parent := t.TempDir()
		stage, err := durable.NewStage(filepath.Join(parent, "out"))
		if err != nil {
			t.Fatal(err)
		}
		path := filepath.Join(parent, intruder)
		if err := os.MkdirAll(filepath.Dir(path), durable.Folder); err != nil {
			t.Fatal(err)
		}
		if err := os.WriteFile(path, []byte("mine"), durable.Public); err != nil {
			t.Fatal(err)
		}
		if stage.Commit() == nil {
			t.Errorf("committed over %s", intruder)
		}
		stage.Discard()
		data, _ := os.ReadFile(path)
		if entries, _ := os.ReadDir(parent); string(data) != "mine" || len(entries) != 1 {
			t.Errorf("%s holds %q, in %v", intruder, data, entries)
		}
	}
}
