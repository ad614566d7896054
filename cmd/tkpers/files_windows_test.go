package main

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/tkpers/tkpers/internal/testenv"
)

func TestAnOpenFileIsNamedBeforeAnythingChanges(t *testing.T) {
	t.Chdir(t.TempDir())
	tkpers(t, exitOK, "init", "order.csv", "--count", "1")
	tkpers(t, exitOK, "build", "order.csv", "-o", "batch", "--issuer-id", "00123", "--ik", "109500969", "--issuer-name", "Testkasse", "--kvnr-prefix", "X")
	testenv.CheckOwnerAlone(t, `batch\keys.csv`)
	tkpers(t, exitOK, "export", "batch", "--as", "cardimage", "-o", "images")
	images, _ := filepath.Glob(`images\*.xml`)
	read := []string{"read", "--image", images[0], "--to", "stack.xlsx"}
	tkpers(t, exitOK, read...)

	for path, args := range map[string][]string{
		`batch\cards.xlsx`: {"build", `batch\cards.xlsx`, "-o", "batch"},
		`batch\fronts.pdf`: {"pdf", "batch"},
		`stack.xlsx`:       read,
	} {
		before, _ := os.ReadFile(`batch\batch.json`)
		open, err := os.Open(path)
		if err != nil {
			t.Fatal(err)
		}
		if _, stderr := tkpers(t, exitFault, args...); !strings.Contains(stderr, path+" is open in another program") {
			t.Errorf("%s: got %q, want it to name %s", args[0], stderr, path)
		}
		if after, _ := os.ReadFile(`batch\batch.json`); string(after) != string(before) {
			t.Errorf("%s: the batch has changed", args[0])
		}
		_ = open.Close()
		tkpers(t, exitOK, args...)
		if hidden, _ := filepath.Glob(".*"); len(hidden) > 0 {
			t.Errorf("%s: %v stay behind", args[0], hidden)
		}
	}
}
