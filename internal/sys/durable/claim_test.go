package durable

import (
	"os"
	"path/filepath"
	"testing"
)

func TestAClaimedNameHasTheWholeFile(t *testing.T) {
	path := filepath.Join(t.TempDir(), "marked.xlsx")
	finished := Sibling(path)
	if err := os.WriteFile(finished, []byte("whole"), 0o600); err != nil {
		t.Fatal(err)
	}
	err := claim(finished, path)
	if content, _ := os.ReadFile(path); err != nil || string(content) != "whole" {
		t.Errorf("got %v, and the content %q", err, content)
	}
}
