//go:build unix

package main

import (
	"bytes"
	"os"
	"os/exec"
	"path/filepath"
	"testing"
	"time"

	"github.com/tkpers/tkpers/internal/testenv"
)

// largeBuild returns the command line that builds a large order into the only other entry of its folder.
func largeBuild(t *testing.T) (dir string, args []string) {
	t.Helper()
	dir = t.TempDir()
	order := filepath.Join(dir, "order.csv")
	tkpers(t, exitOK, "init", order, "--count", "30000")
	return dir, []string{
		"build", order, "-o", filepath.Join(dir, "batch"),
		"--issuer-id", "00123", "--ik", "109500969", "--issuer-name", "Testkasse", "--kvnr-prefix", "X",
	}
}

func entries(t *testing.T, dir string) int {
	t.Helper()
	list, err := os.ReadDir(dir)
	if err != nil {
		t.Fatal(err)
	}
	return len(list)
}

func TestInterruptLeavesNoBatch(t *testing.T) {
	t.Parallel()
	dir, args := largeBuild(t)
	build := start(t, args...)
	for deadline := time.Now().Add(time.Minute); entries(t, dir) == 1 && time.Now().Before(deadline); {
		time.Sleep(time.Millisecond) // until the hidden folder is there
	}
	build.interrupt()
	if _, stderr := build.wait(exitFault); stderr != "tkpers: interrupted\n" || entries(t, dir) != 1 {
		t.Errorf("%d entries are left, after %q", entries(t, dir), stderr)
	}
}

func TestFailedWriteLeavesNoBatch(t *testing.T) {
	t.Parallel()
	dir, args := largeBuild(t)
	limited := append([]string{"-c", `ulimit -f 2000 && exec tkpers "$@"`, "sh"}, args...)
	out, err := exec.CommandContext(t.Context(), testenv.Program(t, "sh"), limited...).CombinedOutput()
	if err == nil || !bytes.Contains(out, []byte("file too large")) || entries(t, dir) != 1 {
		t.Errorf("%v, with %d entries left, after %s", err, entries(t, dir), out)
	}
}
