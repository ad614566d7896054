//go:build unix

package main

import (
	"bytes"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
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

func TestKilledBuildLosesNoSerialNumber(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	at := func(name string) string { return filepath.Join(dir, name) }
	build := func(name, count string) *process {
		tkpers(t, exitOK, "init", at(name+".csv"), "--count", count)
		return start(t, "build", at(name+".csv"), "-o", at(name), "--pki", at("pki"), "--no-pdf", "--generation", "g2",
			"--issuer-id", "00123", "--ik", "109500969", "--issuer-name", "Testkasse", "--kvnr-prefix", "X")
	}
	// A card whose key has reached the unfinished batch counts as issued.
	staged := func() []string {
		folders, _ := filepath.Glob(at(".*/pki/keys/*")) // the pattern is sound
		return folders
	}
	killed := build("killed", "500")
	for deadline := time.Now().Add(time.Minute); len(staged()) == 0 && time.Now().Before(deadline); {
		time.Sleep(time.Millisecond)
	}
	if err := killed.cmd.Process.Kill(); err != nil {
		t.Fatal(err)
	}
	killed.wait(-1)
	cards := staged()
	if _, err := os.Stat(at("killed")); err == nil || len(cards) == 0 {
		t.Fatalf("the build was not killed midway: it has %d cards' keys", len(cards))
	}

	issued := []string{"pki", "show", at("pki"), "--issued", "--format", "csv"}
	before, _ := tkpers(t, exitOK, issued...)
	for _, card := range cards {
		if got := strings.Count(before, filepath.Base(card)); got != 4 {
			t.Errorf("the PKI has %d of the 4 certificates of %s", got, filepath.Base(card))
		}
	}
	build("next", "1").wait(exitOK)
	after, _ := tkpers(t, exitOK, issued...)
	if added, kept := strings.CutPrefix(after, before); !kept || strings.Count(added, "\n") != 4 {
		t.Errorf("the next build turned\n%s\ninto\n%s", before, after)
	}
}
