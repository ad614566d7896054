//go:build !windows

package testenv

import (
	"os"
	"testing"
)

// OwnerAlone reports whether a file or folder is for its owner alone, and shows its mode.
func OwnerAlone(t testing.TB, path string) (alone bool, rights string) {
	t.Helper()
	info, err := os.Stat(path)
	if err != nil {
		t.Fatal(err)
	}
	return info.Mode()&0o077 == 0, info.Mode().String()
}
