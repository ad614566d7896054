package durable

import (
	"errors"
	"io/fs"
	"path/filepath"
	"testing"
)

func TestAFileIsNotAMissingFolder(t *testing.T) {
	path := filepath.Join(t.TempDir(), "order.csv")
	if _, err := ReadDir(path); !errors.Is(err, fs.ErrNotExist) {
		t.Errorf("nothing: got %v, want fs.ErrNotExist", err)
	}
	if err := WriteFile(path, nil, Public); err != nil {
		t.Fatal(err)
	}
	if _, err := ReadDir(path); err == nil || errors.Is(err, fs.ErrNotExist) {
		t.Errorf("a file: got %v, want another error", err)
	}
}
