// Package dylib calls the C functions of a shared library that is loaded at
// run time, without cgo.
package dylib

import (
	"fmt"
	"reflect"
	"runtime"

	"github.com/ebitengine/purego"

	"github.com/tkpers/tkpers/internal/report"
)

// A Symbol ties a C function to the Go variable through which it is called.
type Symbol struct {
	name       string
	parameters int
	bind       func(address uintptr)
}

// Func returns the Symbol that sets *fn. F is a function type whose parameters
// and result have the sizes of the C function's.
func Func[F any](name string, fn *F) Symbol {
	return Symbol{name, reflect.TypeFor[F]().NumIn(), func(address uintptr) { purego.RegisterFunc(fn, address) }}
}

// find returns the function's address, or the error for its plain name.
func (s Symbol) find(library handle) (uintptr, error) {
	for _, name := range s.decorated() {
		if address, err := lookUp(library, name); err == nil {
			return address, nil
		}
	}
	return lookUp(library, s.name)
}

// decorated returns the names that compilers for 32-bit Windows give a __stdcall
// function unless they are told not to. No parameter here has more than four bytes.
// The calls are the same for __stdcall and __cdecl, since Go restores the stack itself.
func (s Symbol) decorated() []string {
	if runtime.GOOS != "windows" || runtime.GOARCH != "386" {
		return nil
	}
	name := fmt.Sprintf("%s@%d", s.name, 4*s.parameters)
	return []string{"_" + name, name}
}

// Load binds the symbols to the library, which stays loaded until the program
// ends. The library is an absolute path, or the name of one of the system's.
// The error for one that is built for another processor wraps [ErrPlatform].
func Load(library string, symbols ...Symbol) error {
	if err := keepTestsFrom(library); err != nil {
		return err
	}
	// The system keeps the reason for a failure with the thread, and gives it in a second call.
	runtime.LockOSThread()
	defer runtime.UnlockOSThread()
	loaded, err := open(library)
	if err != nil {
		return explain(err, places(library))
	}
	for _, symbol := range symbols {
		address, err := symbol.find(loaded)
		if err != nil {
			return report.Errorf("%s has no function %s: %w", library, symbol.name, err)
		}
		symbol.bind(address)
	}
	return nil
}
