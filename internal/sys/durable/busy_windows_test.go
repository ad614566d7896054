package durable

import (
	"errors"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"time"

	"golang.org/x/sys/windows"
)

// openElsewhere makes a file and keeps it open. With atPause, it closes it when a step is first retried.
func openElsewhere(t *testing.T, atPause bool) (path string) {
	t.Helper()
	f, err := os.Create(filepath.Join(t.TempDir(), "cards.xlsx"))
	if err != nil {
		t.Fatal(err)
	}
	pause = func(time.Duration) {
		if atPause {
			_ = f.Close()
		}
	}
	t.Cleanup(func() {
		pause = time.Sleep
		_ = f.Close()
	})
	return f.Name()
}

var steps = map[string]func(path string) error{
	"replace":          func(path string) error { return Rewrite(path, []byte("new"), Public) },
	"rename":           func(path string) error { return Rename(path, filepath.Join(filepath.Dir(path), "other")) },
	"check the file":   func(path string) error { return CheckClosed(path) },
	"check its folder": func(path string) error { return CheckClosed(filepath.Dir(path)) },
}

func TestAFileThatIsOpenForAMomentIsWaitedFor(t *testing.T) {
	for name, step := range steps {
		if err := step(openElsewhere(t, true)); err != nil {
			t.Errorf("%s: %v", name, err)
		}
	}
}

func TestAFileThatStaysOpenIsNamed(t *testing.T) {
	for name, step := range steps {
		path := openElsewhere(t, false)
		if err := step(path); !errors.Is(err, ErrOpen) || !strings.Contains(err.Error(), path+" is open") {
			t.Errorf("%s: got %v, want it to name %s", name, err, path)
		}
		if entries, _ := os.ReadDir(filepath.Dir(path)); len(entries) != 1 {
			t.Errorf("%s: got the entries %v, want the open file alone", name, entries)
		}
	}
}

// Wine keeps no flags of an access list, so this looks at the list that a new file is given.
func TestASecretInheritsNoRights(t *testing.T) {
	descriptor, err := rightsFor(Secret)(t.TempDir())
	if err != nil {
		t.Fatal(err)
	}
	if control, _, err := descriptor.Control(); err != nil || control&windows.SE_DACL_PROTECTED == 0 {
		t.Errorf("got %v and %v, want a protected list", descriptor, err)
	}
}

func TestAFolderThatHasTheNameIsNotCalledOpen(t *testing.T) {
	taken := filepath.Dir(openElsewhere(t, false))
	if err := Rename(t.TempDir(), taken); !errors.Is(err, os.ErrExist) {
		t.Errorf("got %v, want os.ErrExist", err)
	}
}

func TestAFolderThatIsBeingRenamedIsWaitedFor(t *testing.T) {
	dir := t.TempDir()
	const share = windows.FILE_SHARE_READ | windows.FILE_SHARE_WRITE | windows.FILE_SHARE_DELETE
	renaming, err := windows.CreateFile(windows.StringToUTF16Ptr(dir), windows.DELETE, share, nil, windows.OPEN_EXISTING, windows.FILE_FLAG_BACKUP_SEMANTICS, 0)
	if err != nil {
		t.Fatal(err)
	}
	finish := sync.OnceFunc(func() { _ = windows.CloseHandle(renaming) })
	defer finish()
	pause = func(time.Duration) { finish() }
	defer func() { pause = time.Sleep }()
	if _, err := ReadDir(dir); err != nil {
		t.Error(err)
	}
}
