package pcsc

import (
	"errors"
	"strings"
	"testing"
)

func TestNoLibrary(t *testing.T) {
	_, err := load("tkpers-absent-library")
	if !errors.Is(err, ErrNoLibrary) || !strings.Contains(err.Error(), "tkpers-absent-library") {
		t.Errorf("got %v, want ErrNoLibrary and the library's name", err)
	}
}

func TestUnknownCodeIsShown(t *testing.T) {
	err := Error(0x80100001)
	if err.Unwrap() != nil || !strings.Contains(err.Error(), "80100001") {
		t.Errorf("got %q, which wraps %v", err, err.Unwrap())
	}
}
