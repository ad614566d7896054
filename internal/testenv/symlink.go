package testenv

import (
	"os"
	"runtime"
	"testing"
)

// Symlink makes a symbolic link, or skips the test where there can be none:
// Windows lets few users make one, and Wine reports success and does nothing.
func Symlink(t testing.TB, target, link string) {
	t.Helper()
	err := os.Symlink(target, link)
	if err == nil {
		_, err = os.Lstat(link)
	}
	switch {
	case err != nil && runtime.GOOS == "windows":
		t.Skipf("this system makes no symbolic link: %v", err)
	case err != nil:
		t.Fatal(err)
	}
}
