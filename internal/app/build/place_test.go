package build_test

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/tkpers/tkpers/internal/app/build"
	"github.com/tkpers/tkpers/internal/batch"
)

func TestAPlaceThatNoBuildMayTakeGivesWayToTheNext(t *testing.T) {
	dir := batch.RealPath(t.TempDir())
	if err := os.CopyFS(filepath.Join(dir, "old-batch"), os.DirFS("../../../cmd/tkpers/testdata/released/batch")); err != nil {
		t.Fatal(err)
	}
	if err := os.MkdirAll(filepath.Join(dir, "old-batch-2", "photos"), 0o700); err != nil {
		t.Fatal(err)
	}
	places := build.Places{Within: dir, Path: func(name string) (string, error) { return filepath.Join(dir, name), nil }}
	for _, c := range []struct {
		order, asked, name, kept string
		refused                  bool
	}{
		{"new.xlsx", "", "new-batch", "", false},
		{"new.xlsx", "mine", "mine", "", false},
		{"new.xlsx", ".", "new-batch", "", true},
		{"new.xlsx", "old-batch-2", "new-batch", "", true},
		{"old.csv", "", "old-batch-3", "old-batch", true},
	} {
		if got := places.Propose(c.order, c.asked); got.Name != c.name || got.Kept != c.kept || (got.Refusal != nil) != c.refused {
			t.Errorf("got %+v, want %+v", got, c)
		}
	}
}
