//go:build unix

package dylib

import (
	"path/filepath"

	"github.com/ebitengine/purego"
)

type handle = uintptr

func open(library string) (handle, error) {
	return purego.Dlopen(library, purego.RTLD_NOW|purego.RTLD_LOCAL)
}

func lookUp(library handle, name string) (uintptr, error) { return purego.Dlsym(library, name) }

// places returns the files that a library's name may stand for. The system's own search is not repeated.
func places(library string) []string {
	if filepath.IsAbs(library) {
		return []string{library}
	}
	return nil
}
