package dylib

import (
	"fmt"

	"golang.org/x/sys/windows"
)

// open searches System32 alone, so that a DLL in the working folder is never
// taken for the system's.
func open(library string) (windows.Handle, error) {
	handle, err := windows.LoadLibraryEx(library, 0, windows.LOAD_LIBRARY_SEARCH_SYSTEM32)
	if err != nil {
		return 0, fmt.Errorf("%s: %w", library, err)
	}
	return handle, nil
}

func lookUp(handle windows.Handle, name string) (uintptr, error) {
	return windows.GetProcAddress(handle, name)
}
