package lockfile_test

import (
	"errors"
	"os"
	"path/filepath"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/tkpers/tkpers/internal/sys/lockfile"
)

func TestRivalsTakeTurnsAndLeaveNothing(t *testing.T) {
	dir := t.TempDir()
	var holders atomic.Int32
	var rivals sync.WaitGroup
	for range 6 {
		rivals.Go(func() {
			for range 20 {
				held, err := lockfile.Beside(t.Context(), filepath.Join(dir, "stack.xlsx"))
				if err != nil {
					t.Error(err)
					return
				}
				if n := holders.Add(1); n != 1 {
					t.Errorf("got %d holders, want 1", n)
				}
				if _, err := lockfile.Try(held.Path); !errors.Is(err, lockfile.ErrHeld) {
					t.Errorf("a second try: got %v, want %v", err, lockfile.ErrHeld)
				}
				holders.Add(-1)
				if err := held.Close(); err != nil {
					t.Error(err)
				}
			}
		})
	}
	rivals.Wait()
	if entries, err := os.ReadDir(dir); err != nil || len(entries) > 0 {
		t.Errorf("got the entries %v and %v, want none", entries, err)
	}
}
