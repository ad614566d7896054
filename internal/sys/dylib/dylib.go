// Package dylib calls the C functions of a shared library that is loaded at
// run time, without cgo.
package dylib

import (
	"runtime"

	"github.com/ebitengine/purego"

	"github.com/tkpers/tkpers/internal/report"
)

// A Symbol ties a C function to the Go variable through which it is called.
type Symbol struct {
	name string
	bind func(address uintptr)
}

// Func returns the Symbol that sets *fn. F is a function type whose parameters
// and result have the sizes of the C function's.
func Func[F any](name string, fn *F) Symbol {
	return Symbol{name, func(address uintptr) { purego.RegisterFunc(fn, address) }}
}

// Load binds the symbols to the library, which stays loaded until the program
// ends. The library is an absolute path, or the name of one of the system's.
func Load(library string, symbols ...Symbol) error {
	if err := keepTestsFrom(library); err != nil {
		return err
	}
	// The system keeps the reason for a failure with the thread, and gives it in a second call.
	runtime.LockOSThread()
	defer runtime.UnlockOSThread()
	handle, err := open(library)
	if err != nil {
		return err
	}
	for _, symbol := range symbols {
		address, err := lookUp(handle, symbol.name)
		if err != nil {
			return report.Errorf("%s has no function %s: %w", library, symbol.name, err)
		}
		symbol.bind(address)
	}
	return nil
}
