// Package testenv gives tests what lies outside the repository: the reference
// data and other people's programs. A test skips where they are missing, and
// fails instead when CI is set.
package testenv

import (
	"bytes"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

// Missing ends a test that cannot run here.
func Missing(t testing.TB, reason string) {
	t.Helper()
	if os.Getenv("CI") != "" {
		t.Fatalf("%s; CI must have it", reason)
	}
	t.Skip(reason)
}

// Refdata returns the path of a file in the reference data, such as
// "schemas/fa/vsds/Schema_VSD.xsd".
func Refdata(t testing.TB, name string) string {
	t.Helper()
	root := os.Getenv("TKPERS_REFDATA")
	if root == "" {
		Missing(t, "TKPERS_REFDATA does not name the reference data")
	}
	path := filepath.Join(root, filepath.FromSlash(name))
	if _, err := os.Stat(path); err != nil {
		t.Fatalf("TKPERS_REFDATA: %v", err)
	}
	return path
}

// Program returns the path of an installed program.
func Program(t testing.TB, name string) string {
	t.Helper()
	path, err := exec.LookPath(name)
	if err != nil {
		Missing(t, name+" is not installed")
	}
	return path
}

// Run runs a program that must succeed, and returns its standard output.
func Run(t testing.TB, stdin []byte, name string, args ...string) []byte {
	t.Helper()
	var stderr bytes.Buffer
	cmd := exec.CommandContext(t.Context(), Program(t, name), args...)
	cmd.Stdin, cmd.Stderr = bytes.NewReader(stdin), &stderr
	out, err := cmd.Output()
	if err != nil {
		t.Fatalf("%s %s: %v\n%s%s", name, strings.Join(args, " "), err, out, &stderr)
	}
	return out
}
