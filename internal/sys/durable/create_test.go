package durable

import (
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"testing"
)

func TestAFileThatAppearsMeanwhileIsKept(t *testing.T) {
	path := filepath.Join(t.TempDir(), "order.csv")
	err := Create(path, func(io.Writer) error { return os.WriteFile(path, []byte("mine"), 0o600) })
	if content, _ := os.ReadFile(path); !errors.Is(err, fs.ErrExist) || string(content) != "mine" {
		t.Errorf("got %v, and the content %q", err, content)
	}
}
