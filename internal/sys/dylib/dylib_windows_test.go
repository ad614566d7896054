package dylib_test

import (
	"bytes"
	"errors"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	"github.com/tkpers/tkpers/internal/sys/dylib"
)

// systemDLL returns a small DLL from one of the system's folders.
func systemDLL(t *testing.T, folder string) []byte {
	t.Helper()
	dll, err := os.ReadFile(filepath.Join(os.Getenv("SystemRoot"), folder, "version.dll"))
	if err != nil {
		t.Skipf("this Windows has one width only: %v", err)
	}
	return dll
}

func load(t *testing.T, dll []byte) error {
	t.Helper()
	// Wine keeps even a DLL that it has refused from being deleted, for which t.TempDir would fail the test.
	dir, err := os.MkdirTemp("", "dll")
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = os.RemoveAll(dir) }()
	path := filepath.Join(dir, dylib.TestMark+"ct.dll")
	if err := os.WriteFile(path, dll, 0o600); err != nil {
		t.Fatal(err)
	}
	return dylib.Load(path)
}

func TestADLLOfTheOtherWidthIsNamed(t *testing.T) {
	folder, want := "SysWOW64", "is built for 32-bit Windows"
	if runtime.GOARCH == "386" {
		folder, want = "Sysnative", "is built for 64-bit Windows"
	}
	if err := load(t, systemDLL(t, folder)); !errors.Is(err, dylib.ErrPlatform) || !strings.Contains(err.Error(), want) {
		t.Errorf("got %v, want %q", err, want)
	}
}

func TestADLLThatLacksAnotherIsNotCalledMissing(t *testing.T) {
	dll := bytes.ReplaceAll(systemDLL(t, "System32"), []byte("ntdll.dll"), []byte("nodll.dll"))
	if err := load(t, dll); !errors.Is(err, dylib.ErrDependency) {
		t.Errorf("got %v, want ErrDependency", err)
	}
}
